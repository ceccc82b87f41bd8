// The browser's side of download.py. It saves each file once, however often it is drawn.
export default function ({ data }) {
  const saved = (window.bhgofSaved ??= new Set());
  if (saved.has(data.ticket)) return;
  saved.add(data.ticket);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([data.text], { type: data.type }));
  link.download = data.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
