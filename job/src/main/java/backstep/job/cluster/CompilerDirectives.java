package backstep.job.cluster;

import backstep.job.storage.Json;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.JMRuntimeException;
import javax.management.ObjectName;

/**
 * Keeps HotSpot's optimising compiler for the solvers. Class loading, serialisation and Spark are hot only while a job starts, but
 * would take a third of that compiler's time, and the vector kernels, which crawl until they are compiled, would queue behind them.
 */
final class CompilerDirectives {
    private static final List<String> QUICK_COMPILER_ONLY = Stream.of(
                    "com/",
                    "java/io/",
                    "java/lang/Class",
                    "java/lang/invoke/",
                    "java/lang/reflect/",
                    "java/net/",
                    "java/security/",
                    "java/text/",
                    "java/util/jar/",
                    "java/util/regex/",
                    "java/util/zip/",
                    "jdk/internal/jimage/",
                    "jdk/internal/loader/",
                    "jdk/internal/org/",
                    "jdk/internal/reflect/",
                    "org/apache/hadoop/",
                    "org/apache/spark/",
                    "org/apache/xbean/",
                    "scala/",
                    "sun/")
            .map(prefix -> prefix + "*.*")
            .toList();

    private static boolean added;

    private CompilerDirectives() {}

    /** Whether they are in force. A JVM that does not take them is only slower. Its flag for them would print on standard output. */
    static synchronized boolean add() {
        try {
            added = added || send();
        } catch (IOException | JMException | JMRuntimeException notHotSpot) {
            return false;
        }
        return added;
    }

    private static boolean send() throws IOException, JMException {
        Path file = Files.createTempFile("backstep-compiler", ".json");
        try {
            Files.writeString(file, Json.line(Map.of("match", QUICK_COMPILER_ONLY, "c2", Map.of("Exclude", true))));
            Object reply = ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            "compilerDirectivesAdd",
                            new Object[] {new String[] {'"' + file.toString() + '"'}},
                            new String[] {String[].class.getName()});
            return String.valueOf(reply).contains("added");
        } finally {
            Files.delete(file);
        }
    }
}
