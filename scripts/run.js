import { launch } from "../bin/launch.js";

const [script] = process.argv.splice(2, 1);
await launch(`scripts/${script}.ts`, { interruptedStatus: 130 });
