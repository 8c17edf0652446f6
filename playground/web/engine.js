// The library, in a worker.

const module = fetch("stackwell.wasm").then(async (response) => {
  if (!response.ok) throw new Error(`status ${response.status}`);
  // Streaming would need the server to know this file's type.
  return WebAssembly.compile(await response.arrayBuffer());
});

/** What a request is rejected with when it is stopped, or when another takes its place. */
export class Stopped extends Error {}

/** Works on one request at a time. */
export class Engine {
  #worker;
  #pending;

  ask(request) {
    this.stop();
    return new Promise((resolve, reject) => {
      const pending = (this.#pending = { reject });
      const finish = (answer) => {
        if (this.#pending === pending) this.#pending = undefined;
        resolve(answer);
      };
      const fail = (error) => finish({ outcome: "refused", message: `the library did not load: ${error.message}` });
      module.then((module) => {
        if (this.#pending !== pending) return;
        this.#worker ??= new Worker("worker.js", { type: "module" });
        this.#worker.onmessage = ({ data }) => finish(data);
        this.#worker.onerror = () => {
          this.#discardWorker();
          fail(new Error("its worker did not start"));
        };
        this.#worker.postMessage({ module, request });
      }, fail);
    });
  }

  stop() {
    if (!this.#pending) return;
    this.#discardWorker();
    this.#pending.reject(new Stopped());
    this.#pending = undefined;
  }

  #discardWorker() {
    this.#worker?.terminate();
    this.#worker = undefined;
  }
}
