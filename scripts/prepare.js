import { launch } from "../bin/launch.js";

// npm also runs `prepare` after every install in a checkout, where there is nothing to pack. Only when it makes a
// package of this folder, for `npm pack` or an install from git, does it say where the package came from.
if (process.env.npm_package_resolved) await launch("scripts/package.ts", { interruptedStatus: 130 });
