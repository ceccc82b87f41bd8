// The browser's side of picking.py. Plotly reports the point that was hovered over last, which by
// touch is the one tapped before. So this finds the nearest point itself.
export default function ({ data, setTriggerValue }) {
  let start = null;
  const down = (event) => {
    const chart = event.target.closest?.(`.st-key-${data.chart}`);
    start = chart && !event.target.closest(".modebar, button") ? { chart, event } : null;
  };
  const up = (event) => {
    const from = (x, y) => Math.hypot(x - event.clientX, y - event.clientY);
    if (!start || from(start.event.clientX, start.event.clientY) > 10) return;
    const points = start.chart.querySelector(".scatterlayer .trace")?.querySelectorAll(".point");
    const gaps = [...(points ?? [])].map((point) => {
      const box = point.getBoundingClientRect();
      return from(box.x + box.width / 2, box.y + box.height / 2);
    });
    const least = Math.min(...gaps);
    if (least <= data.reach) setTriggerValue("picked", gaps.indexOf(least) + 1);
    start = null;
  };
  document.addEventListener("pointerdown", down, true);
  document.addEventListener("pointerup", up, true);
  // Streamlit calls this script again for new data, without cleaning up after the last call.
  window.bhgofStopPicking?.();
  return (window.bhgofStopPicking = () => {
    document.removeEventListener("pointerdown", down, true);
    document.removeEventListener("pointerup", up, true);
  });
}
