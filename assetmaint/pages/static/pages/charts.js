// Draws every chart block from the JSON inside it, in the page's language and theme.
(() => {
  const language = document.documentElement.lang;
  const months = (month) =>
    [...Array(12).keys()].map((index) => new Date(2000, index, 1).toLocaleString(language, { month }));
  Plotly.register({
    moduleType: "locale",
    name: "page",
    dictionary: {},
    format: { months: months("long"), shortMonths: months("short") },
  });

  // Plotly cuts off a title that is wider than the chart.
  function fitted(title) {
    const { text, ...rest } = typeof title === "string" ? { text: title } : (title ?? {});
    const broken = innerWidth < 640 ? text?.replace(/^(?=.{40})(.{1,36}) /, "$1<br>") : text;
    return { standoff: 12, font: { size: 12 }, ...rest, text: broken };
  }

  function themed(layout) {
    const grid = "rgba(148, 163, 184, 0.25)";
    const axis = (own = {}) => ({
      gridcolor: grid,
      zerolinecolor: grid,
      automargin: true,
      exponentformat: "none",
      ticklabelstandoff: 4,
      ...own,
      title: fitted(own.title),
    });
    return {
      margin: { l: 10, r: 10, t: 10, b: 10 },
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
      hovermode: "closest",
      // Dragging would keep a finger from scrolling the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      paper_bgcolor: "rgba(0, 0, 0, 0)",
      plot_bgcolor: "rgba(0, 0, 0, 0)",
      font: { family: "Inter, sans-serif", size: 12, color: "#6b7a90" },
      ...layout,
      xaxis: axis(layout.xaxis),
      yaxis: axis({ separatethousands: true, ...layout.yaxis }),
      ...(layout.yaxis2 && { yaxis2: axis({ separatethousands: true, ...layout.yaxis2 }) }),
    };
  }

  // There is no time to draw again before printing, so on paper the drawing is scaled.
  function scalable(element) {
    for (const svg of element.querySelectorAll(".main-svg")) {
      svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`);
    }
  }

  for (const element of document.querySelectorAll(".am-chart")) {
    const { traces, layout } = JSON.parse(element.firstElementChild.textContent);
    const config = { displayModeBar: false, showTips: false, locale: "page" };
    Plotly.newPlot(element, traces, themed(layout), config).then(() => {
      scalable(element);
      element.on("plotly_afterplot", () => scalable(element));
      const linkOf = ({ points: [point] }) => traces[point.curveNumber].links?.[point.pointNumber];
      element.on("plotly_click", (event) => linkOf(event) && location.assign(linkOf(event)));
      element.on("plotly_hover", (event) => element.classList.toggle("am-clickable", !!linkOf(event)));
      // The page is hidden until its theme loads, and the menu and folds change a chart's width.
      new ResizeObserver(() => element.offsetWidth && Plotly.Plots.resize(element)).observe(element);
    });
  }
})();
