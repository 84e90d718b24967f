const status = document.getElementById("status");

async function show(path, request) {
  try {
    const response = await fetch(path, request);
    if (!response.ok) throw new Error(await response.text());
    const wave = await response.json();
    for (const { name, value, recomputed } of wave) {
      const output = document.querySelector(`output[name=${name}]`);
      if (output) {
        output.textContent = value;
        output.classList.toggle("recomputed", recomputed);
      }
      const input = document.querySelector(`input#${name}`);
      if (input && input !== document.activeElement && !unsent.has(name)) input.value = value;
      if (name === "width" || name === "height") document.getElementById("plot").setAttribute(name, value);
    }
    status.textContent = `Recomputed: ${wave.filter(cell => cell.recomputed).map(cell => cell.name).join(", ") || "nothing"}`;
  } catch (error) {
    status.textContent = error.message;
  }
}

// One request at a time, with each input's latest value, so that a fast drag cannot arrive out of order.
const unsent = new Map();
let sending = false;
await show("/cells/values");
document.addEventListener("input", async ({ target }) => {
  unsent.set(target.id, target.value);
  if (sending) return;
  sending = true;
  for (const [name, value] of unsent) {
    unsent.delete(name);
    await show(`/cells/values/${name}`, { method: "POST", body: new URLSearchParams({ value }) });
  }
  sending = false;
});
