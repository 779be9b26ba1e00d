// The layering of docs/architecture.md, and no import cycles.

/** Each package, and those that it may import. */
const LAYERS = {
  dccp: [],
  media: ["dccp"],
  session: ["media", "dccp"],
  carrier: ["session", "media", "dccp"],
  quic: ["carrier", "session", "dccp"],
  sources: ["carrier", "session", "media", "dccp"],
  server: ["sources", "quic", "carrier", "session", "media", "dccp"],
  client: ["quic", "carrier", "session", "media", "dccp"],
  sim: ["quic", "carrier", "session", "media", "dccp"],
};

export default {
  forbidden: [
    { name: "file-cycle", severity: "error", from: {}, to: { circular: true } },
    ...Object.entries(LAYERS).map(([name, below]) => ({
      name: `layer-${name}`,
      severity: "error",
      from: { path: `^packages/${name}/` },
      to: { path: "^(packages|apps|test)/", pathNot: `^packages/(${[name, ...below].join("|")})/` },
    })),
    {
      name: "protocol-does-no-io",
      severity: "error",
      from: { path: "^packages/(dccp|media|session|carrier|quic)/", pathNot: "^packages/quic/src/node/" },
      to: { dependencyTypes: ["core"] },
    },
    { name: "folder-cycle", severity: "error", scope: "folder", from: {}, to: { circular: true } },
  ],
  options: {
    parser: "swc",
    exclude: { path: "\\.test\\.ts$|/testing/|/dist/|node_modules" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["weir-source", "node", "default"],
    },
  },
};
