"""Small timetables and GTFS feeds for line 75."""

from zipfile import ZIP_DEFLATED, ZipFile

from django.utils import translation

from lines import shipped
from lines.timetable import export
from lines.timetable.reader import read_timetable

HEADINGS = "train,days,place,arrival,departure,track\n"
CLEAN = f"""{HEADINGS}\
32215,daily,Diósjenő,,11:33,4
32215,daily,Nógrád,11:40,11:40,2
32215,daily,Szokolya,11:57,12:00,2
32215,daily,Vác,12:22,,4b
32224,workdays,Vác,,11:38,
32224,workdays,Szokolya,11:59,12:00,3
32224,workdays,Nógrád,12:17,12:17,2
32224,workdays,Diósjenő,12:25,,
32258,rest_days,Diósjenő,,23:30,2
32258,rest_days,Drégely,00:00,00:00,
32258,rest_days,Drégelypalánk,00:03,,2
"""
FULL = (shipped.DATA / "75.csv").read_text("utf-8")

FEED = {
    "stops.txt": """\
stop_id,stop_code,stop_name
295,,"Vác"
204,,"Vác-Alsóváros"
311,,"Szokolya"
314,,"Diósjenő"
9,,"Szob"
""",
    "routes.txt": """\
route_id,route_short_name,route_long_name,route_type
1.,S750,,2
2.,,Sz 32215 ,2
3.,,B 32299 ,3
4.,,EC 274 METROPOLITAN,2
""",
    "trips.txt": """\
route_id,service_id,trip_id,trip_short_name,direction_id
1.,10,100_10.,,
1.,11,100_11.,,
2.,10,200_10.,,
3.,10,300_10.,,
4.,10,400_10.,,
""",
    "calendar.txt": """\
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
10,1,1,1,1,1,1,1,20241202,20241215
11,1,1,1,1,1,1,0,20241216,20241222
""",
    "stop_times.txt": """\
trip_id,arrival_time,departure_time,stop_id,stop_sequence
100_10.,11:30:00,11:30:00,204,1
100_10.,11:38:00,11:38:00,295,2
100_10.,12:25:00,12:25:00,314,10
100_10.,11:59:00,12:00:00,311,9
100_11.,11:38:00,11:38:00,295,1
100_11.,11:59:00,12:00:00,311,2
100_11.,12:25:00,12:25:00,314,3
200_10.,11:33:00,11:33:00,314,1
200_10.,11:57:00,12:00:00,311,2
200_10.,12:22:00,12:22:00,295,3
300_10.,11:40:00,11:40:00,314,1
300_10.,12:30:00,12:30:00,295,2
400_10.,08:00:00,08:01:00,295,1
400_10.,08:20:00,08:20:00,9,2
""",
}


def write_feed(path, **changed):
    tables = FEED | {f"{name}.txt": text for name, text in changed.items()}
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in tables.items():
            if text is not None:
                archive.writestr(name, text)
    return path


def read(path, content=None, **options):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    with translation.override("en"):
        return read_timetable(path, shipped.layout("75"), **options)


def printed(reading, periods=False):
    assert reading.problems == []
    return export.as_csv(reading.schedules, periods=periods)


def problems(reading):
    return [str(problem) for problem in reading.problems]
