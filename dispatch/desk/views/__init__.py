"""Pages and htmx fragments. They check the seat and call the service; they hold no rule."""
