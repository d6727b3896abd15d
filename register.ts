// lanegen/register: after `node --import lanegen/register`, a kernel file can be imported like any module.

import module from "node:module";

const hooks = new URL("./register-hooks.js", import.meta.url).href;

// Where Node.js can run hooks in this thread, they also serve `require`, and the other way is deprecated.
if ("registerHooks" in module && typeof module.registerHooks === "function") {
  const { resolve, load } = await import(hooks);
  module.registerHooks({ resolve, load });
} else {
  module.register(hooks);
}
