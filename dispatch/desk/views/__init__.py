"""These pages and htmx fragments check access and call the service. They hold no rule."""
