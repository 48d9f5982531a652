import { crc32 } from 'node:zlib';

/** Flyway's checksum: the CRC-32 of the lines in UTF-8, without their ends, as a signed integer. It is stored data. */
export function checksumOf(text: string): number {
  return crc32(text.replace(/[\r\n]/g, '')) | 0;
}
