package backstep.job;

import static org.assertj.core.api.Assertions.assertThat;

import backstep.job.launch.Receipt;
import backstep.job.storage.Json;
import backstep.job.testing.Child;
import backstep.job.testing.Parts;
import backstep.job.testing.Runs;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A real spark-submit against a mock of the Kubernetes API, on which the driver's pod has ended as soon as it is made. */
@Tag("full")
@EnabledIfSystemProperty(named = Parts.PROPERTY, matches = ".+", disabledReason = ".ci/cluster installs its parts")
class KubernetesIT {
    @TempDir
    Path folder;

    private volatile String pod = "{}";

    private void answer(HttpExchange exchange, int exitCode) throws IOException {
        String body = new String(exchange.getRequestBody().readAllBytes(), StandardCharsets.UTF_8);
        if (exchange.getRequestURI().getPath().endsWith("/pods") && !body.isEmpty()) {
            ObjectNode made = Json.parse(body, ObjectNode.class);
            ((ObjectNode) made.get("metadata")).put("uid", "1");
            made.set(
                    "status",
                    Json.parse("""
                    {"phase": "%s", "containerStatuses": [{"name": "spark-kubernetes-driver",
                      "state": {"terminated": {"exitCode": %d}}}]}
                    """.formatted(exitCode == 0 ? "Succeeded" : "Failed", exitCode), JsonNode.class));
            pod = made.toString();
            body = pod;
        }
        boolean watch = String.valueOf(exchange.getRequestURI().getQuery()).contains("watch=true");
        String reply = watch ? "{\"type\": \"MODIFIED\", \"object\": " + pod + "}\n" : body.isEmpty() ? pod : body;
        byte[] bytes = reply.getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(200, bytes.length);
        try (OutputStream out = exchange.getResponseBody()) {
            out.write(bytes);
        }
    }

    @ParameterizedTest
    @CsvSource({"0,0", "3,3", "137,1"})
    void theScriptExitsAsTheDriversPodDid(int exitCode, int status) throws IOException, InterruptedException {
        HttpServer api = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        api.createContext("/", exchange -> answer(exchange, exitCode));
        api.start();
        try {
            Child.start(
                            folder,
                            Map.of(
                                    "SPARK_HOME", Parts.spark().toString(),
                                    "KUBECONFIG", folder.resolve("none").toString()),
                            Child.SUBMIT,
                            Runs.price(Runs.cases("paper"), folder.resolve("run"), "--", "--deploy-mode", "cluster"),
                            List.of(
                                    "--master",
                                    "k8s://http://127.0.0.1:" + api.getAddress().getPort()),
                            List.of("--conf", "spark.kubernetes.container.image=spark"),
                            List.of("--conf", "spark.kubernetes.file.upload.path=" + folder.toUri()))
                    .finish()
                    .expect(status);
        } finally {
            api.stop(0);
        }
        assertThat(pod).contains("backstep.job.cli.Main", Receipt.LEAVE);
    }
}
