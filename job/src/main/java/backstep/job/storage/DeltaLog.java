package backstep.job.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstep.io.table.Sheet;
import backstep.support.Unusable;
import backstep.support.Words;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.schema.Type;

/** Replays a Delta table's log, from its last checkpoint, to find the files of its current version. */
final class DeltaLog {
    private static final String FOLDER = "_delta_log";
    private static final Pattern COMMIT = Pattern.compile("(\\d{20})\\.json");
    private static final Pattern CHECKPOINT =
            Pattern.compile("(\\d{20})\\.checkpoint(?:\\.\\d{10}\\.(\\d{10}))?\\.parquet");
    private static final int NEWEST_PROTOCOL = 3;

    /** The two that change what a file's rows mean are refused where they are in use. */
    private static final Set<String> KNOWN_FEATURES = Set.of(
            "columnMapping",
            "deletionVectors",
            "timestampNtz",
            "typeWidening",
            "typeWidening-preview",
            "vacuumProtocolCheck");

    private final String source;
    /** The action that added each file, by its path. */
    private final Map<String, JsonNode> files = new TreeMap<>();

    private JsonNode protocol = MissingNode.getInstance();
    private JsonNode metadata = MissingNode.getInstance();

    private DeltaLog(String source) {
        this.source = source;
    }

    static boolean isIn(Location folder) {
        return folder.child(FOLDER).isFolder();
    }

    static List<Part> current(Part table, String source) {
        DeltaLog log = new DeltaLog(source);
        log.replay(table.file().child(FOLDER).list());
        log.requireReadable();
        return log.files.entrySet().stream()
                .map(entry -> part(table, TableFolder.unescape(entry.getKey()), entry.getValue()))
                .toList();
    }

    private static Part part(Part table, String path, JsonNode added) {
        Map<String, String> columns = new TreeMap<>(table.columns());
        added.path("partitionValues")
                .fields()
                .forEachRemaining(value ->
                        columns.put(value.getKey(), Sheet.trim(value.getValue().asText(""))));
        return new Part(
                Location.hasScheme(path) ? Location.of(path) : table.file().child(path),
                table.path() + "/" + path,
                columns);
    }

    private void replay(List<Location> entries) {
        NavigableMap<Long, Location> commits = new TreeMap<>();
        NavigableMap<Long, List<Location>> checkpoints = new TreeMap<>();
        Map<String, List<Location>> pieces = new HashMap<>();
        for (Location entry : entries) {
            Matcher name = COMMIT.matcher(entry.name());
            if (name.matches()) {
                commits.put(Long.parseLong(name.group(1)), entry);
            } else if (name.usePattern(CHECKPOINT).matches()) {
                int count = Integer.parseInt(Objects.requireNonNullElse(name.group(2), "1"));
                List<Location> found = pieces.computeIfAbsent(name.group(1) + "/" + count, key -> new ArrayList<>());
                found.add(entry);
                if (found.size() == count) {
                    checkpoints.put(Long.parseLong(name.group(1)), found);
                }
            }
        }
        long version = checkpoints.isEmpty() ? -1 : checkpoints.lastKey();
        for (Location piece : checkpoints.getOrDefault(version, List.of())) {
            // A checkpoint's removals are only a record: none of them names a file that it adds.
            ParquetSheet.forEachRecord(piece.toString(), piece.read(), record -> apply(json(record)));
        }
        for (Map.Entry<Long, Location> commit : commits.tailMap(version, false).entrySet()) {
            if (commit.getKey() != ++version) {
                throw refusal("its log lacks version " + version);
            }
            List<JsonNode> actions = actions(commit.getValue());
            actions.forEach(action -> files.remove(action.at("/remove/path").asText()));
            actions.forEach(this::apply);
        }
    }

    private List<JsonNode> actions(Location commit) {
        byte[] bytes = commit.read();
        try {
            return new String(bytes, UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank())
                    .map(line -> Json.parse(line, JsonNode.class))
                    .toList();
        } catch (UncheckedIOException damaged) {
            throw refusal("its log's file " + commit.name() + " is damaged");
        }
    }

    private void apply(JsonNode action) {
        if (action.hasNonNull("add")) {
            files.put(action.at("/add/path").asText(), action.path("add"));
        }
        protocol = action.hasNonNull("protocol") ? action.path("protocol") : protocol;
        metadata = action.hasNonNull("metaData") ? action.path("metaData") : metadata;
    }

    private void requireReadable() {
        int version = protocol.path("minReaderVersion").asInt();
        if (version < 1 || version > NEWEST_PROTOCOL) {
            throw refusal(version < 1 ? "its log has no protocol" : "it needs a reader of version " + version);
        }
        for (JsonNode feature : protocol.path("readerFeatures")) {
            if (!KNOWN_FEATURES.contains(feature.asText())) {
                throw refusal("it uses the feature " + Words.quote(feature.asText()));
            }
        }
        if (!metadata.at("/configuration/delta.columnMapping.mode")
                .asText("none")
                .equals("none")) {
            throw refusal("it uses column mapping");
        }
        if (files.values().stream().anyMatch(added -> added.hasNonNull("deletionVector"))) {
            throw refusal("it marks rows as deleted by deletion vectors");
        }
    }

    private Unusable refusal(String cause) {
        return new Unusable(source + " is a Delta table that cannot be read here, since " + cause
                + ": export its current rows as Parquet or CSV");
    }

    /** A checkpoint's record as a commit would write it, with every value as text. */
    private static JsonNode json(Group group) {
        ObjectNode node = JsonNodeFactory.instance.objectNode();
        for (int field = 0; field < group.getType().getFieldCount(); field++) {
            if (group.getFieldRepetitionCount(field) > 0) {
                node.set(group.getType().getFieldName(field), json(group, field));
            }
        }
        return node;
    }

    private static JsonNode json(Group parent, int field) {
        Type type = parent.getType().getType(field);
        if (type.isPrimitive()) {
            return JsonNodeFactory.instance.textNode(parent.getValueToString(field, 0));
        }
        Group group = parent.getGroup(field, 0);
        if (!group.getType().getType(0).isRepetition(Type.Repetition.REPEATED)
                || group.getType().getType(0).isPrimitive()) {
            return json(group);
        }
        ObjectNode map = JsonNodeFactory.instance.objectNode();
        for (int i = 0; i < group.getFieldRepetitionCount(0); i++) {
            // A list is kept as a map from each item to itself, which can be walked as a list is.
            Group entry = group.getGroup(0, i);
            int value = entry.getType().getFieldCount() - 1;
            if (entry.getFieldRepetitionCount(0) > 0) {
                map.set(
                        json(entry, 0).asText(),
                        entry.getFieldRepetitionCount(value) > 0 ? json(entry, value) : map.nullNode());
            }
        }
        return map;
    }
}
