package dev.formferry.storage.kafka;

import dev.formferry.model.Problem;
import dev.formferry.storage.files.DiskSpace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeLogDirsOptions;
import org.apache.kafka.clients.admin.LogDirDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.RetriableException;
import org.springframework.core.NestedExceptionUtils;

/** The brokers' free space, as they tell it themselves. */
public final class BrokerDisks {
    private static final DiskSpace UNTOLD = new DiskSpace(0, 0);

    private BrokerDisks() {}

    /**
     * The disk of the median broker, since a cluster survives one full disk among three. If Kafka will not report its
     * disks, the result has size zero and so no floor. Returns empty if no broker has answered in time.
     */
    public static Optional<DiskSpace> of(Cluster cluster, Admin admin) {
        List<DiskSpace> brokers = new ArrayList<>();
        try {
            var nodes = cluster.await(admin.describeCluster(new DescribeClusterOptions().timeoutMs(1_000))
                    .nodes());
            admin.describeLogDirs(nodes.stream().map(Node::id).toList(), new DescribeLogDirsOptions().timeoutMs(1_000))
                    .descriptions()
                    .values()
                    .forEach(answer -> fullest(cluster, answer).ifPresent(brokers::add));
        } catch (Problem failure) {
            return after(failure);
        }
        brokers.sort(Comparator.comparingLong(DiskSpace::room));
        return brokers.isEmpty() ? Optional.empty() : Optional.of(brokers.get((brokers.size() - 1) / 2));
    }

    private static Optional<DiskSpace> fullest(Cluster cluster, Future<Map<String, LogDirDescription>> answer) {
        try {
            return Optional.of(cluster.await(answer).values().stream()
                    .map(folder -> new DiskSpace(
                            folder.usableBytes().orElse(0), folder.totalBytes().orElse(0)))
                    .min(Comparator.comparingLong(DiskSpace::room))
                    .orElse(UNTOLD));
        } catch (Problem failure) {
            return after(failure);
        }
    }

    private static Optional<DiskSpace> after(Problem failure) {
        return NestedExceptionUtils.getMostSpecificCause(failure) instanceof RetriableException
                ? Optional.empty()
                : Optional.of(UNTOLD);
    }
}
