// Turns the cube of triples. The projection is the one that drew it.
for (const cube of document.querySelectorAll("[data-view]")) {
  const svg = cube.ownerSVGElement;
  const { width, height } = svg.viewBox.baseVal;
  const [firstYaw, firstPitch, scale] = cube.dataset.view.split(" ").map(Number);
  let [yaw, pitch] = [firstYaw, firstPitch];

  const project = ([x, y, z]) => {
    const across = x * Math.cos(yaw) + y * Math.sin(yaw);
    const away = y * Math.cos(yaw) - x * Math.sin(yaw);
    const up = z * Math.cos(pitch) + away * Math.sin(pitch);
    return [(width / 2 + scale * across).toFixed(1), (height / 2 - scale * up).toFixed(1)];
  };
  const parts = (key) => [...cube.querySelectorAll(`[data-${key}]`)].map((element) => {
    const values = element.dataset[key].split(" ").map((thousandths) => thousandths / 1000 - 0.5);
    return [element, Array.from({ length: values.length / 3 }, (_, i) => values.slice(3 * i, 3 * i + 3))];
  });
  const [[dots, points]] = parts("dots");
  const [[outline, corners]] = parts("edges");
  const labels = parts("at");

  const turnTo = (newYaw, newPitch) => {
    [yaw, pitch] = [newYaw, Math.max(-Math.PI / 2, Math.min(Math.PI / 2, newPitch))];
    dots.setAttribute("d", points.map((point) => `M${project(point)}h.1`).join(""));
    outline.setAttribute("d", corners.map((corner, i) => (i % 2 ? "L" : "M") + project(corner)).join(""));
    for (const [label, [place]] of labels) {
      const [x, y] = project(place);
      label.setAttribute("x", x);
      label.setAttribute("y", y);
    }
  };

  let last;
  svg.addEventListener("pointerdown", (event) => {
    last = event;
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!svg.hasPointerCapture(event.pointerId)) return;
    turnTo(yaw - (event.clientX - last.clientX) / 200, pitch + (event.clientY - last.clientY) / 200);
    last = event;
  });
  svg.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    turnTo(yaw + step[0] / 40, pitch + step[1] / 40);
  });
  svg.addEventListener("dblclick", () => turnTo(firstYaw, firstPitch));
  svg.classList.add("turnable");
  svg.tabIndex = 0;
  const hint = Object.assign(document.createElement("span"), { className: "hint" });
  hint.textContent = " Drag it or use the arrow keys to turn it; double-click to go back.";
  svg.parentElement.querySelector("figcaption").append(hint);
}
