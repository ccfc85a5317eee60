/** For each byte, its CRC of `bits` bits, most significant bit first and starting from 0, as in FLAC and Ogg. */
export function crcTable(bits: number, polynomial: number): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << (32 - bits) : 0);
    return crc >>> (32 - bits);
  });
}
