package dev.nudge.cluster;

/**
 * The key of a record of the hop: all that the partitioner and the audit need to know of it. The format version is in
 * the value.
 *
 * @param inputs how many of its messages are contexts or rewards
 */
public record HopKey(int partition, int inputs) {
    public byte[] encode() {
        return new byte[] {(byte) (partition >> 8), (byte) partition, (byte) inputs};
    }

    public static HopKey decode(byte[] key) {
        return new HopKey(((key[0] & 0xff) << 8) | (key[1] & 0xff), key[2] & 0xff);
    }
}
