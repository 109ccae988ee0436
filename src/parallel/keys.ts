import { createPrivateKey, createPublicKey, hkdfSync, randomBytes } from 'node:crypto';

/** What the ranks of one run derive from its secret. Nobody else knows any of it, not even the public key. */
export interface Keys {
  /** The CURVE pair of every rank's inbox. */
  publicKey: Buffer;
  secretKey: Buffer;
  /** Proves the sender of each message. */
  password: Buffer;
}

/** The PKCS #8 header of an X25519 private key (RFC 8410). */
const keyHeader = Buffer.from('302e020100300506032b656e04220420', 'hex');

export function newSecret(): string {
  return randomBytes(32).toString('hex');
}

export function deriveKeys(secret: string): Keys {
  const derive = (use: string): Buffer => Buffer.from(hkdfSync('sha256', secret, 'scree', use, 32));
  const secretKey = derive('curve');
  const pair = createPrivateKey({ key: Buffer.concat([keyHeader, secretKey]), format: 'der', type: 'pkcs8' });
  const publicKey = createPublicKey(pair).export({ format: 'der', type: 'spki' }).subarray(-32);
  return { publicKey, secretKey, password: derive('password') };
}
