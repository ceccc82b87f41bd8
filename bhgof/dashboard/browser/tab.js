// The browser's side of tab.py. It runs when the page is drawn, and again when its data change.
export default function ({ data, setTriggerValue }) {
  const read = (name) => {
    try {
      return sessionStorage.getItem(data.prefix + name);
    } catch {
      return null;
    }
  };
  const choices = read("choices");
  const foreign = choices !== null && !choices.includes(data.session);
  if (data.waiting || (foreign && !data.heard)) {
    // On reconnecting, Streamlit puts back the address with which the page was first opened.
    const address = window.bhgofLink ?? location.search;
    setTriggerValue("kept", { choices, table: read("table"), address });
    return;
  }
  const name = data.prefix + "table";
  try {
    // Tells the server to ask before it draws. The cookie holds nothing else.
    if (data.beyond_link) document.cookie = `${data.cookie}=1; path=/; SameSite=Strict`;
    if (data.table === null) {
      sessionStorage.removeItem(name);
      return;
    }
    try {
      sessionStorage.setItem(name, data.table);
    } catch {
      sessionStorage.setItem(name, "too large");
    }
  } catch {
    // The browser allows no storage.
  }
}
