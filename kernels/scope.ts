import type { Backend, Host, Resource } from "./backend.js";

/** Owns what is allocated through its views of backends, so that a part of a run can free it all at once. */
export class Scope implements Resource {
  private readonly held = new Set<Resource>();

  backend(backend: Backend): Backend {
    return {
      precision: backend.precision,
      queued: backend.queued,
      get counters() {
        return backend.counters;
      },
      vector: (length) => this.hold(backend.vector(length)),
      scalars: (names) => this.hold(backend.scalars(names)),
      operator: (data, scale, factors) => this.hold(backend.operator(data, scale, factors)),
      slice: backend.slice.bind(backend),
      run: backend.run.bind(backend),
      skipUnless: backend.skipUnless.bind(backend),
      write: backend.write.bind(backend),
      read: backend.read.bind(backend),
      readScalars: backend.readScalars.bind(backend),
      dispose: () => this.release(),
    };
  }

  host(host: Host): Host {
    const own = { view: host.view.bind(host), productValues: host.productValues.bind(host) };
    return Object.assign(this.backend(host), own);
  }

  release(): void {
    for (const resource of this.held) resource.release();
  }

  private hold<R extends Resource>(resource: R): R {
    const held = {
      ...resource,
      release: () => {
        if (this.held.delete(held)) resource.release();
      },
    };
    this.held.add(held);
    return held;
  }
}
