import js from "@eslint/js";
import globals from "globals";

const unchecked = ["matrices", "model", "renderer", "shaders", "viewer"].map((name) => `rlss_env/_formats/html/${name}.js`);

export default [
  { ignores: [".venv*", "build", "demo", "out", ...unchecked] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
