package dev.formferry.storage.kafka;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.KafkaSettings;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterResult;
import org.apache.kafka.clients.admin.DescribeLogDirsResult;
import org.apache.kafka.clients.admin.LogDirDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.ClusterAuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.internals.KafkaFutureImpl;
import org.junit.jupiter.api.Test;
import org.springframework.beans.BeanUtils;

class KafkaHealthTest {
    private static final long GIB = 1L << 30;

    private final Cluster cluster = new Cluster("mock:9092", new KafkaSettings("", 1, null, Map.of(), Map.of()));
    private final KafkaHealth health = new KafkaHealth();

    @Test
    void theFloorHoldsWhileTheBrokerIsSlowAndGoesWhenItWillNotSay() {
        look(List.of(free(0)));
        assertThat(health.tryReserve(1)).isFalse();

        look(List.of(failure(new TimeoutException())));
        assertThat(health.tryReserve(1)).isFalse();

        look(List.of(failure(new ClusterAuthorizationException("denied"))));
        assertThat(health.tryReserve(1)).isTrue();
    }

    @Test
    void theBrokersThatAnswerCountWhileAnotherIsAway() {
        look(List.of(free(0), free(0), failure(new TimeoutException())));
        assertThat(health.tryReserve(1)).isFalse();

        look(List.of(free(GIB), free(GIB), failure(new TimeoutException())));
        assertThat(health.tryReserve(1)).isTrue();
    }

    private static KafkaFuture<Map<String, LogDirDescription>> free(long bytes) {
        return KafkaFuture.completedFuture(
                Map.of("/data", new LogDirDescription(null, Map.of(), 10 * GIB, bytes, false)));
    }

    private static KafkaFuture<Map<String, LogDirDescription>> failure(RuntimeException cause) {
        KafkaFutureImpl<Map<String, LogDirDescription>> answer = new KafkaFutureImpl<>();
        answer.completeExceptionally(cause);
        return answer;
    }

    /** Kafka's results have no public constructors. */
    private void look(List<KafkaFuture<Map<String, LogDirDescription>>> answers) {
        var brokers = IntStream.range(0, answers.size()).boxed().collect(toMap(id -> id, answers::get));
        Admin admin = (Admin) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Admin.class},
                (self, method, arguments) -> switch (method.getName()) {
                    case "describeCluster" ->
                        result(DescribeClusterResult.class, KafkaFuture.completedFuture(List.of()), null, null, null);
                    case "describeLogDirs" -> result(DescribeLogDirsResult.class, brokers);
                    default -> throw new AssertionError(method);
                });
        health.lookAtDisks(cluster, admin);
    }

    private static Object result(Class<?> type, Object... parts) {
        return BeanUtils.instantiateClass(type.getDeclaredConstructors()[0], parts);
    }
}
