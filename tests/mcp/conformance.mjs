// Runs one scenario of the conformance suite, which cannot send a key, through a relay that adds it.
// usage: conformance.mjs HOST:PORT KEY SCENARIO
import { spawn } from "node:child_process";
import { createServer, request } from "node:http";
import { fileURLToPath } from "node:url";

const [address, key, scenario] = process.argv.slice(2);
const relay = createServer((asked, answer) => {
  const headers = { ...asked.headers, authorization: `Bearer ${key}` };
  const passed = request(`http://${address}${asked.url}`, { method: asked.method, headers }, (reply) => {
    reply.pipe(answer.writeHead(reply.statusCode, reply.headers));
  });
  asked.pipe(passed);
});
relay.listen(0, "127.0.0.1", () => {
  const suite = fileURLToPath(new URL("../node_modules/@modelcontextprotocol/conformance/dist/index.js", import.meta.url));
  const url = `http://127.0.0.1:${relay.address().port}/mcp`;
  spawn(process.execPath, [suite, "server", "--url", url, "--scenario", scenario], { stdio: "inherit" }).on("exit", process.exit);
});
