package dev.formferry.launcher;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.kafka.Cluster;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.core.DefaultKafkaConsumerFactory;
import org.springframework.kafka.core.DefaultKafkaProducerFactory;

class ModuleBoundariesTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.formferry");

    @Test
    void theServicesKnowOnlyWhatIsShared() {
        Map<String, List<String>> allowed = Map.of(
                "model",
                List.of(),
                "storage",
                List.of("model"),
                "web",
                List.of("model"),
                "operations",
                List.of("model", "storage", "web"),
                "ingest",
                List.of("model", "storage", "web"),
                "worker",
                List.of("model", "storage", "web", "operations"),
                "console",
                List.of("model", "storage", "web", "operations"));
        allowed.forEach((module, below) -> noClasses()
                .that()
                .resideInAPackage("dev.formferry." + module + "..")
                .should()
                .dependOnClassesThat(resideInAPackage("dev.formferry..")
                        .and(resideOutsideOfPackages(Stream.concat(Stream.of(module), below.stream())
                                .map(name -> "dev.formferry." + name + "..")
                                .toArray(String[]::new))))
                .check(CLASSES));
    }

    @Test
    void aPackagesNameSaysItsModule() {
        Map<String, String> modules = Map.of(
                "model",
                "shared-model",
                "storage",
                "shared-storage",
                "web",
                "shared-web",
                "operations",
                "operations",
                "ingest",
                "ingest-service",
                "worker",
                "mailer-worker",
                "console",
                "ops-console",
                "launcher",
                "launcher");
        assertThat(CLASSES)
                .allSatisfy(type -> assertThat(
                                type.getSource().orElseThrow().getUri().toString())
                        .contains("/" + modules.get(type.getName().split("\\.", -1)[2]) + "/target/"));
    }

    @Test
    void theModelTalksToNothing() {
        noClasses()
                .that()
                .resideInAPackage("dev.formferry.model..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "software.amazon..", "java.net.http..")
                .check(CLASSES);
    }

    @Test
    void kafkaClientsComeFromSpringsFactoriesAndThoseFromOnePlace() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(KafkaProducer.class, KafkaConsumer.class)
                .check(CLASSES);
        noClasses().should().callMethod(Admin.class, "create", Map.class).check(CLASSES);
        noClasses()
                .that()
                .doNotBelongToAnyOf(Cluster.class)
                .and()
                .haveNameNotMatching(".*\\.ClientMetrics.*")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Producer.class, DefaultKafkaProducerFactory.class, DefaultKafkaConsumerFactory.class)
                .check(CLASSES);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("dev.formferry.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void onlyTheTimeSourceReadsTheMachinesTime() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(TimeSource.class)
                .should()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(Clock.class, "systemUTC")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(LockSupport.class)
                .check(CLASSES);
    }

    @Test
    void theEngineKnowsNoChannelAndOnlyMailKnowsItsDrivers() {
        noClasses()
                .that()
                .resideInAPackage("dev.formferry.worker.engine")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.formferry.worker.mail..", "dev.formferry.worker.webhook..")
                .check(CLASSES);
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.formferry.worker.mail..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.formferry.worker.mail.drivers")
                .check(CLASSES);
    }

    @Test
    void onlyTheWorkerSpeaksSmtp() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.formferry.worker..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("jakarta.mail..", "org.eclipse.angus..")
                .check(CLASSES);
    }
}
