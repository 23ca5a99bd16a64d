declare const CORTADO_BUILD: string | undefined;

/** A hash of all our bundles, which `scripts/build.mjs` fills in. Code that runs unbundled has none, and so no cache. */
export const BUILD: string | undefined = typeof CORTADO_BUILD === "string" ? CORTADO_BUILD : undefined;
