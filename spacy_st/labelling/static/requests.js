// Requests to the server. Each names this tab, whose answers alone it may undo, and the page
// that it was loaded as, which a server with other settings refuses.

export const CONFLICT = 409;
export const OUTDATED_PAGE = 412;

// A reload keeps the name. A duplicated tab, which inherits the storage, must not.
function tabName() {
  const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
  try {
    if (!isReload || !sessionStorage.tab) sessionStorage.tab = crypto.randomUUID();
    return sessionStorage.tab;
  } catch {
    return crypto.randomUUID(); // The storage is turned off.
  }
}

const headers = {
  "Content-Type": "application/json",
  "X-Page": document.body.dataset.fingerprint,
  "X-Tab": tabName(),
};

// With a body it is a POST. The status is 0 if the server does not answer.
export async function request(path, body) {
  try {
    const response = await fetch(path, { headers, ...(body && { method: "POST", body: JSON.stringify(body) }) });
    return { ok: response.ok, status: response.status, reply: await response.json() };
  } catch {
    return { ok: false, status: 0, reply: {} };
  }
}
