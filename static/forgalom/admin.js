// Django's tables of inputs name them only in the heading, which a screen reader does not connect.

for (const table of document.querySelectorAll(".tabular table")) {
  const headings = table.querySelectorAll("thead th");
  for (const control of table.querySelectorAll("tbody :is(input, select, textarea)")) {
    const heading = headings[control.closest("td").cellIndex]?.textContent.trim();
    if (heading) control.setAttribute("aria-label", heading);
  }
}
