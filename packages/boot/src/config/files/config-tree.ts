import { basename, join } from 'node:path';
import { ConfigLimitError, Origin, type PropertySource } from '@vernal/core';
import { escapePlaceholders, isSecretKey, MAX_DEPTH } from '@vernal/core/internal';
import { decodeBytes, decodeText } from '../formats/decode.js';
import type { ConfigFiles } from './config-files.js';

/** A folder in which each file's path is a key and its content the value, as Kubernetes mounts a Secret. */
export class ConfigTreeSource implements PropertySource {
  readonly name: string;
  /** The secrets that contain `${`, which is plain text in them, by key. */
  readonly literalSecrets = new Map<string, string>();
  readonly #entries = new Map<string, { value: string; file: string }>();
  readonly #files: ConfigFiles;
  readonly #isSecretFolder: boolean;

  constructor(root: string, files: ConfigFiles) {
    this.name = `configtree:${files.nameOf(root)}/`;
    this.#files = files;
    this.#isSecretFolder = /secret/i.test(basename(root));
    this.#readFolder(root, [], [identityOf(files.stat(root)!)]);
  }

  getProperty(key: string): string | undefined {
    return this.#entries.get(key)?.value;
  }

  keys(): Iterable<string> {
    return this.#entries.keys();
  }

  getOrigin(key: string): Origin {
    return new Origin({ source: this.name, file: this.#entries.get(key)?.file });
  }

  #readFolder(folder: string, segments: readonly string[], ancestors: readonly string[]): void {
    if (segments.length >= MAX_DEPTH) {
      throw new ConfigLimitError(this.name, `nests more than ${MAX_DEPTH} deep`, MAX_DEPTH);
    }
    for (const child of this.#files.list(folder)) {
      const path = join(folder, child);
      const stats = this.#files.stat(path);
      if (stats?.isFile()) this.#readFile(path, [...segments, child].join('.'));
      else if (stats?.isDirectory() && !ancestors.includes(identityOf(stats))) {
        this.#readFolder(path, [...segments, child], [...ancestors, identityOf(stats)]);
      }
    }
  }

  #readFile(path: string, key: string): void {
    const file = this.#files.nameOf(path);
    const text = decodeValue(this.#files.readBytes(path), file);
    const isLiteral = hasPlaceholderInsideSecret(text, this.#isSecretFolder || isSecretKey(key));
    if (isLiteral) this.literalSecrets.set(key, text);
    this.#entries.set(key, { value: isLiteral ? escapePlaceholders(text) : text, file });
  }
}

/**
 * A generated password may contain `${` by chance, and must not be changed. But a ConfigMap may use placeholders, also
 * as the whole of a password. Of a URL, only the password is the secret.
 */
function hasPlaceholderInsideSecret(text: string, hasSecretName: boolean): boolean {
  if (!text.includes('${')) return false;
  const isUrl = /^[\w+.:-]+:\/\//.test(text);
  const secret = isUrl ? /:\/\/(?:\$\{[^}]*\}|[^:/@$])*:(.*)@/s.exec(text)?.[1] : hasSecretName ? text : undefined;
  return secret !== undefined && secret.includes('${') && !/^\$\{[\w.-]+(:.*)?\}$/.test(secret);
}

/** Identifies a folder, so that a link back to an enclosing folder is detected. */
function identityOf({ dev, ino }: { dev: number; ino: number }): string {
  return `${dev}:${ino}`;
}

/** Decodes a file, and removes the line end if it has one line. Binary files, such as key stores, do not fail. */
function decodeValue(bytes: Buffer, file: string): string {
  const utf16 = bytes.length % 2 === 0 && /^(fffe..00|feff00)/.test(bytes.toString('hex', 0, 4));
  const text = utf16 ? decodeText(bytes, file) : decodeBytes(bytes).replace(/^\uFEFF/, '');
  return text.indexOf('\n') === text.length - 1 ? text.replace(/\r?\n$/, '') : text;
}
