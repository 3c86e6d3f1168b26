// Asking the server. Markup in its answers is escaped there, and no other is given to innerHTML.

/** The response to a request; rejects with the server's message and the position of the fault. */
export async function send(route, body, signal) {
  const posted = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${route}`, { ...posted, signal }).catch(() => {
    throw new Error("The server does not answer. Is poql serve still running?");
  });
  if (response.ok) return response;
  const fault = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(fault.error), { position: fault.position });
}

export const ask = async (route, body, signal) => (await send(route, body, signal)).json();

/** A route of which only the latest answer matters. The server drops what is abandoned. */
export class Latest {
  #route;
  #pending = null;

  constructor(route) {
    this.#route = route;
  }

  /** Resolves to null if the request has been abandoned meanwhile. */
  async ask(body) {
    this.abandon();
    const { signal } = (this.#pending = new AbortController());
    try {
      const answer = await ask(this.#route, body, signal);
      return signal.aborted ? null : answer;
    } catch (error) {
      if (signal.aborted) return null;
      throw error;
    }
  }

  abandon() {
    this.#pending?.abort();
  }
}
