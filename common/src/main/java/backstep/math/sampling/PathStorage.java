package backstep.math.sampling;

import static backstep.math.kernel.Rows.LANES;

import backstep.math.kernel.Rows;
import backstep.support.Refusal;
import backstep.support.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Numbered slots of a few rows each, on the heap or in a temporary file. */
public sealed interface PathStorage extends AutoCloseable {
    void put(long slot, float[][] rows);

    void get(long slot, float[][] rows);

    @Override
    void close();

    static PathStorage of(long slots, int rows, boolean spill) {
        return spill ? OnDisk.open(slots, rows) : new OnHeap(new float[Math.toIntExact(slots * rows)][LANES]);
    }

    /** For small samples. */
    record OnHeap(float[][] kept) implements PathStorage {
        @Override
        public void put(long slot, float[][] rows) {
            for (int i = 0; i < rows.length; i++) {
                Rows.copy(kept[(int) slot * rows.length + i], rows[i]);
            }
        }

        @Override
        public void get(long slot, float[][] rows) {
            for (int i = 0; i < rows.length; i++) {
                Rows.copy(rows[i], kept[(int) slot * rows.length + i]);
            }
        }

        @Override
        public void close() {}
    }

    /** The file loses its name as it opens, so not even a killed process leaves it behind. */
    record OnDisk(FileChannel file, ByteBuffer bytes, FloatBuffer floats) implements PathStorage {
        static OnDisk open(long slots, int rows) {
            int size = rows * LANES * Float.BYTES;
            try {
                Path path = Files.createTempFile("backstep-", ".paths");
                long free = Files.getFileStore(path).getUsableSpace();
                if (slots * size > free) {
                    Files.delete(path);
                    throw new Refusal("the fitting paths would not fit in memory or on disk: they need "
                            + Words.count(slots * size / 1_000_000) + " MB of " + path.getParent()
                            + "; lower fit-paths");
                }
                FileChannel file = FileChannel.open(
                        path, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE);
                ByteBuffer bytes = ByteBuffer.allocate(size).order(ByteOrder.nativeOrder());
                return new OnDisk(file, bytes, bytes.asFloatBuffer());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void put(long slot, float[][] rows) {
            for (int i = 0; i < rows.length; i++) {
                floats.put(i * LANES, rows[i]);
            }
            transfer(slot, true);
        }

        @Override
        public void get(long slot, float[][] rows) {
            transfer(slot, false);
            for (int i = 0; i < rows.length; i++) {
                floats.get(i * LANES, rows[i]);
            }
        }

        private void transfer(long slot, boolean write) {
            try {
                bytes.clear();
                while (bytes.hasRemaining()) {
                    long position = slot * bytes.capacity() + bytes.position();
                    if ((write ? file.write(bytes, position) : file.read(bytes, position)) < 0) {
                        throw new IOException("the file of fitting paths ends early");
                    }
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close() {
            try {
                file.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
