package dev.formferry.launcher.processes;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.formferry.launcher.Formferry;
import io.kubernetes.client.openapi.JSON;
import io.kubernetes.client.openapi.models.V1ConfigMap;
import io.kubernetes.client.openapi.models.V1Deployment;
import io.kubernetes.client.openapi.models.V1Ingress;
import io.kubernetes.client.openapi.models.V1PodDisruptionBudget;
import io.kubernetes.client.openapi.models.V1Service;
import io.kubernetes.client.openapi.models.V2HorizontalPodAutoscaler;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Checks the Kubernetes example as far as that can be done without a cluster. */
class KubernetesIT {

    private static final Map<String, Class<?>> KINDS = Map.of(
            "v1 ConfigMap", V1ConfigMap.class,
            "v1 Service", V1Service.class,
            "apps/v1 Deployment", V1Deployment.class,
            "autoscaling/v2 HorizontalPodAutoscaler", V2HorizontalPodAutoscaler.class,
            "policy/v1 PodDisruptionBudget", V1PodDisruptionBudget.class,
            "networking.k8s.io/v1 Ingress", V1Ingress.class);

    private final String example = Files.readString(Path.of("../examples/kubernetes/formferry.yml"));

    @TempDir
    Path folder;

    KubernetesIT() throws IOException {}

    @Test
    void everyObjectFitsItsSchema() {
        assertThat(objectsIn(example)).hasSize(9).allSatisfy(KubernetesIT::readStrictly);
        assertThatThrownBy(() -> objectsIn(example.replace("readinessProbe", "readynessProbe"))
                        .forEach(KubernetesIT::readStrictly))
                .hasMessageContaining("readynessProbe");
    }

    @Test
    void itsSettingsAreValidWithItsVariablesAndSecrets() throws IOException {
        List<JsonNode> objects = objectsIn(example);
        Files.writeString(
                folder.resolve("formferry.yml"),
                objects.get(0).at("/data/formferry.yml").asString());
        for (String secret : List.of("admin-token", "smtp-password", "s3-access-key", "s3-secret-key")) {
            Files.writeString(folder.resolve(secret), "a-secret");
        }
        Map<String, String> variables = objects.get(1)
                .path("data")
                .propertyStream()
                .collect(toMap(
                        Map.Entry::getKey,
                        variable -> variable.getValue().asString().replaceFirst("^/.*/", folder + "/")));
        StringWriter said = new StringWriter();
        assertThat(Formferry.run(variables, new PrintWriter(said), new PrintWriter(said), "check"))
                .as(said::toString)
                .isZero();
    }

    private static List<JsonNode> objectsIn(String yaml) {
        return StreamSupport.stream(new Yaml().loadAll(yaml).spliterator(), false)
                .<JsonNode>map(JsonMapper.shared()::valueToTree)
                .toList();
    }

    /** It fails on a property that is unknown, missing or of the wrong type. */
    private static void readStrictly(JsonNode object) {
        String kind =
                object.path("apiVersion").asString() + " " + object.path("kind").asString();
        assertThat(JSON.getGson().fromJson(object.toString(), KINDS.get(kind))).isNotNull();
    }
}
