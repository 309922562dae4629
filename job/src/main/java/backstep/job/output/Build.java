package backstep.job.output;

import backstep.pricing.Pricer;
import backstep.support.Digests;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipFile;

/** Tells one build of Backstep from another. A version's number would not, since a checkout may be at any commit. */
final class Build {
    /** A digest of the library's and the job's classes. */
    static final String FINGERPRINT = Digests.hex(Stream.of(Pricer.class, Build.class)
            .map(type ->
                    type.getProtectionDomain().getCodeSource().getLocation().toExternalForm())
            .distinct()
            .flatMap(source -> checksums(Path.of(URI.create(source))).stream())
            .sorted()
            .toList());

    private Build() {}

    private static List<String> checksums(Path source) {
        try {
            return Files.isDirectory(source) ? ofFolder(source) : ofJar(source);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<String> ofJar(Path file) throws IOException {
        try (ZipFile jar = new ZipFile(file.toFile())) {
            return jar.stream()
                    .filter(entry -> entry.getName().matches("backstep/.*\\.class"))
                    .map(entry -> entry.getName() + " " + entry.getCrc())
                    .toList();
        }
    }

    private static List<String> ofFolder(Path folder) throws IOException {
        List<String> checksums = new ArrayList<>();
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".class")).toList()) {
                CRC32 checksum = new CRC32();
                checksum.update(Files.readAllBytes(file));
                checksums.add(folder.relativize(file) + " " + checksum.getValue());
            }
        }
        return checksums;
    }
}
