package backstep.job.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.exceptions.YarnException;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** Hadoop's mini cluster on loopback, whose containers are real processes, and a site's settings for a real Spark on it. */
public record Yarn(MiniYARNCluster cluster, YarnClient client, Map<String, String> environment)
        implements AutoCloseable {
    public static Yarn start(Path folder) throws IOException, InterruptedException, YarnException {
        System.setProperty("test.build.data", folder.toString());
        Configuration settings = new YarnConfiguration();
        Map.of(
                        "yarn.resourcemanager.hostname", "localhost",
                        "yarn.resourcemanager.bind-host", "127.0.0.1",
                        "yarn.nodemanager.hostname", "localhost",
                        "yarn.nodemanager.bind-host", "127.0.0.1",
                        "yarn.minicluster.yarn.nodemanager.resource.memory-mb", "16384",
                        "yarn.nodemanager.vmem-check-enabled", "false",
                        "yarn.nodemanager.disk-health-checker.enable", "false",
                        "yarn.scheduler.capacity.root.queues", "default",
                        "yarn.scheduler.capacity.root.default.capacity", "100",
                        "yarn.scheduler.capacity.maximum-am-resource-percent", "1")
                .forEach(settings::set);
        MiniYARNCluster cluster = new MiniYARNCluster("backstep", 1, 1, 1);
        cluster.init(settings);
        cluster.start();
        assertThat(cluster.waitForNodeManagersToConnect(60_000)).isTrue();
        Path site = Files.createDirectories(folder.resolve("site"));
        Configuration addresses = new Configuration(false);
        Stream.of("address", "scheduler.address", "webapp.address")
                .map(key -> "yarn.resourcemanager." + key)
                .forEach(key -> addresses.set(key, cluster.getConfig().get(key)));
        try (OutputStream out = Files.newOutputStream(site.resolve("yarn-site.xml"))) {
            addresses.writeXml(out);
        }
        Files.writeString(site.resolve("spark-defaults.conf"), """
                spark.master yarn
                spark.serializer org.apache.spark.serializer.KryoSerializer
                spark.ui.enabled false
                spark.yarn.jars local:%1$s/jars/*
                spark.yarn.stagingDir %2$s
                spark.yarn.appMasterEnv.JAVA_HOME %3$s
                spark.executorEnv.JAVA_HOME %3$s
                spark.yarn.appMasterEnv.SPARK_LOCAL_IP 127.0.0.1
                spark.executorEnv.SPARK_LOCAL_IP 127.0.0.1
                """.formatted(
                        Parts.spark(), folder.resolve("staging").toUri(), System.getProperty("java.home")));
        YarnClient client = YarnClient.createYarnClient();
        client.init(cluster.getConfig());
        client.start();
        return new Yarn(
                cluster,
                client,
                Map.of(
                        "SPARK_HOME", Parts.spark().toString(),
                        "SPARK_CONF_DIR", site.toString(),
                        "HADOOP_CONF_DIR", site.toString()));
    }

    /** The containers' JVMs that run a main class. The node manager is in this JVM, so they descend from it. */
    public List<ProcessHandle> running(String mainClass) {
        return ProcessHandle.current()
                .descendants()
                .filter(process -> process.info().command().orElse("").endsWith("/java"))
                .filter(process -> process.info().commandLine().orElse("").contains(mainClass))
                .toList();
    }

    public ApplicationReport latest() throws IOException, YarnException {
        return Collections.max(client.getApplications(), Comparator.comparing(ApplicationReport::getApplicationId));
    }

    @Override
    public void close() {
        client.stop();
        cluster.stop();
    }
}
