/** Usage: decrypt-push.js PRIVATE-KEY AUTH < BODY. Reads a Web Push message with http_ece. */

import { createECDH } from "node:crypto";
import { readFileSync } from "node:fs";
import ece from "http_ece";

const [secret, authSecret] = process.argv.slice(2);
const privateKey = createECDH("prime256v1");
privateKey.setPrivateKey(secret, "hex");
const keys = { version: "aes128gcm", privateKey, authSecret };
process.stdout.write(ece.decrypt(readFileSync(0), keys));
