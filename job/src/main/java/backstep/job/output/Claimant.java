package backstep.job.output;

import backstep.support.Digests;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The process behind a claim on a folder. Containers may share a host name and process numbers, so a process is looked
 * for only from within its own scope.
 *
 * @param scope the same for processes that can see each other: one boot of one kernel, and one namespace
 * @param started tells it from a later process with its number
 */
record Claimant(String host, long pid, String scope, String started) {
    private static final Pattern NAME = Pattern.compile("([^~]*)~(\\d{1,18})~(?:(\\w+)\\.(\\w+)\\.)?[^~]*");

    /** The field of a process's status, after its command, that says when it started. */
    private static final int START_FIELD = 19;

    static Claimant self() {
        String name = ManagementFactory.getRuntimeMXBean().getName();
        String host = name.substring(name.indexOf('@') + 1).replaceAll("[^A-Za-z0-9.-]", "-");
        long pid = ProcessHandle.current().pid();
        return new Claimant(host, pid, scope(host), started(pid).orElse("0"));
    }

    /** An earlier release's claim has no scope. */
    static Optional<Claimant> of(String claim) {
        Matcher name = NAME.matcher(claim);
        return name.matches()
                ? Optional.of(new Claimant(
                        name.group(1),
                        Long.parseLong(name.group(2)),
                        Objects.requireNonNullElse(name.group(3), ""),
                        Objects.requireNonNullElse(name.group(4), "")))
                : Optional.empty();
    }

    /** A claim is all in its name, so that there is nothing to read half-written. */
    String newClaim() {
        return host + "~" + pid + "~" + scope + "." + started + "." + UUID.randomUUID();
    }

    boolean canSee(Claimant other) {
        return scope.equals(other.scope);
    }

    /** Of a process that this one can see. */
    boolean isRunning() {
        return started(pid).filter(started::equals).isPresent();
    }

    private static String scope(String host) {
        List<String> marks = new ArrayList<>(List.of(host));
        try {
            marks.add(Files.readString(Path.of("/proc/sys/kernel/random/boot_id")));
            marks.add(Files.readSymbolicLink(Path.of("/proc/self/ns/pid")).toString());
        } catch (IOException notLinux) {
            marks.add(System.getProperty("os.name"));
        }
        // A user may be kept from seeing another's processes.
        marks.add(System.getProperty("user.name"));
        return Digests.hex(marks).substring(0, 16);
    }

    /** Empty for a process that has ended, whether or not it has been reaped. */
    private static Optional<String> started(long pid) {
        try {
            String status = Files.readString(Path.of("/proc/" + pid + "/stat"), StandardCharsets.ISO_8859_1);
            String[] fields = status.substring(status.lastIndexOf(')') + 2).split(" ", -1);
            return fields[0].equals("Z") ? Optional.empty() : Optional.of(fields[START_FIELD]);
        } catch (IOException goneOrNotLinux) {
            return ProcessHandle.of(pid)
                    .flatMap(process -> process.info().startInstant())
                    .map(time -> Long.toString(time.getEpochSecond()));
        }
    }

    @Override
    public String toString() {
        return "process " + pid + " on " + host;
    }
}
