// Runs before the first paint, so that a night screen never flashes white.
{
  const root = document.documentElement;
  const dark = matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = localStorage.getItem("forgalom-theme") ?? (dark ? "night" : "day");
  document.addEventListener("click", (event) => {
    if (!event.target.closest("#theme")) return;
    root.dataset.theme = root.dataset.theme === "day" ? "night" : "day";
    localStorage.setItem("forgalom-theme", root.dataset.theme);
  });
}
