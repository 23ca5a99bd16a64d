// Debian makes a JDK's trusted certificates as it installs the JDK. One that is only unpacked gets those of Node.
import { createHash, X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";

const MAGIC = 0xfeedfeed;
const VERSION = 2;
const TRUSTED_CERTIFICATE = 2;
/** What the format hashes before the contents: the password that every `cacerts` has, and a fixed phrase. */
const PREAMBLE = [Buffer.from("changeit", "utf16le").swap16(), Buffer.from("Mighty Aphrodite")];

function number(value, size) {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

const text = (ascii) => [number(ascii.length, 2), Buffer.from(ascii)];

/** A key store in the JKS format. */
export function trustStore() {
  const entries = rootCertificates.flatMap((pem, index) => {
    const { raw } = new X509Certificate(pem);
    const date = Buffer.alloc(8);
    return [
      number(TRUSTED_CERTIFICATE, 4),
      ...text(`root-${index}`),
      date,
      ...text("X.509"),
      number(raw.length, 4),
      raw,
    ];
  });
  const contents = Buffer.concat([
    number(MAGIC, 4),
    number(VERSION, 4),
    number(rootCertificates.length, 4),
    ...entries,
  ]);
  const digest = createHash("sha1")
    .update(Buffer.concat([...PREAMBLE, contents]))
    .digest();
  return Buffer.concat([contents, digest]);
}
