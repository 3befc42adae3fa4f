// dygraph.min.js is a classic script, which defines a global.
declare const Dygraph: typeof import("dygraphs").default;
