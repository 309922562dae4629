package backstep.job.testing;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.storage.Json;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An S3 server on loopback with one bucket. Tests look into it through its filer, which shares no code with S3A. */
public record Seaweed(Child server, int filerPort, int s3Port) implements AutoCloseable {
    public static final String BUCKET = "s3a://risk";

    /** Made up for this server. */
    public static final Map<String, String> KEYS = Map.of(
            "AWS_ACCESS_KEY_ID", "night", "AWS_SECRET_ACCESS_KEY", "only-a-test", "AWS_EC2_METADATA_DISABLED", "true");

    private static final HttpClient HTTP = HttpClient.newHttpClient();

    public static Seaweed start(Path folder) throws IOException, InterruptedException {
        Path identities = Files.writeString(folder.resolve("s3.json"), """
                {"identities": [{"name": "night", "actions": ["Admin", "Read", "Write", "List"],
                  "credentials": [{"accessKey": "night", "secretKey": "only-a-test"}]}]}
                """);
        Map<String, Integer> ports = freePorts();
        Child server = Child.start(
                folder,
                Map.of(),
                Parts.weed(),
                List.of("server", "-s3", "-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"),
                List.of("-s3.port.iceberg=0", "-master.volumeSizeLimitMB=64", "-volume.max=100"),
                "-s3.config=" + identities,
                "-dir=" + Files.createDirectories(folder.resolve("weed")),
                "-filer.localSocket=" + folder.resolve("filer.sock"),
                "-s3.localSocket=" + folder.resolve("s3.sock"),
                ports.entrySet().stream()
                        .map(port -> "-" + port.getKey() + "=" + port.getValue())
                        .toList());
        Seaweed seaweed = new Seaweed(server, ports.get("filer.port"), ports.get("s3.port"));
        try {
            server.await(() -> server.log().contains("Start Seaweed S3 API Server"));
            server.await(() -> seaweed.put(".ready", new byte[] {1}));
            return seaweed;
        } catch (InterruptedException | AssertionError e) {
            seaweed.close();
            throw e;
        }
    }

    private static Map<String, Integer> freePorts() throws IOException {
        Map<String, Integer> ports = new HashMap<>();
        List<ServerSocket> held = new ArrayList<>();
        for (String service : List.of("master", "volume", "filer", "s3")) {
            for (String port : List.of(".port", ".port.grpc")) {
                held.add(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
                ports.put(service + port, held.get(held.size() - 1).getLocalPort());
            }
        }
        for (ServerSocket socket : held) {
            socket.close();
        }
        return ports;
    }

    /** Spark's properties for it. The provider takes given keys alone, and never asks a metadata service. */
    public String properties() throws IOException {
        return """
                spark.jars %s
                spark.hadoop.fs.s3a.endpoint http://127.0.0.1:%d
                spark.hadoop.fs.s3a.endpoint.region us-east-1
                spark.hadoop.fs.s3a.path.style.access true
                spark.hadoop.fs.s3a.aws.credentials.provider org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider
                """.formatted(String.join(",", Parts.s3a()), s3Port);
    }

    public boolean put(String path, byte[] bytes) {
        return send(request(path).PUT(HttpRequest.BodyPublishers.ofByteArray(bytes)))
                        .statusCode()
                == 201;
    }

    public byte[] get(String path) {
        return send(request(path)).body();
    }

    public void delete(String path) {
        assertThat(send(request(path).DELETE()).statusCode()).isEqualTo(204);
    }

    /** The files under a folder, by their paths in the bucket. */
    public List<String> files(String folder) {
        HttpResponse<byte[]> listing = send(request(folder + "/?limit=10000").header("Accept", "application/json"));
        List<String> files = new ArrayList<>();
        if (listing.statusCode() == 200) {
            for (JsonNode entry : Json.parse(new String(listing.body(), StandardCharsets.UTF_8), JsonNode.class)
                    .path("Entries")) {
                String path = entry.path("FullPath").asText().substring("/buckets/risk/".length());
                // Go marks a folder in the highest bit of its mode.
                files.addAll(entry.path("Mode").asLong() >> 31 > 0 ? files(path) : List.of(path));
            }
        }
        return files;
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + filerPort + "/buckets/risk/" + path));
    }

    private static HttpResponse<byte[]> send(HttpRequest.Builder request) {
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
    }

    @Override
    public void close() {
        server.close();
    }
}
