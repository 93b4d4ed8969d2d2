// The verdict and the main figures.
views.push(() => {
  const { name, status, meaning, figures, notes, source } = day.headline;
  const figure = ([label, value, remark]) =>
    h("div", {}, h("dt", {}, label), h("dd", {}, h("b", {}, value), h("small", {}, remark)));
  fill($("headline"),
    h("div", { class: "row" }, h("h1", {}, name), h("span", { class: `status ${status}` }, status), h("span", {}, meaning)),
    h("dl", { class: "figures" }, figures.map(figure)),
    notes.map((note) => h("p", {}, note)),
    h("small", {}, source));
});
