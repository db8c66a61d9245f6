package dev.formferry.launcher;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.records.Envelope;
import dev.formferry.model.time.TimeSource;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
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
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("model")
                .definedBy("dev.formferry.model..")
                .layer("web")
                .definedBy("dev.formferry.web..")
                .layer("ingest")
                .definedBy("dev.formferry.ingest..")
                .layer("worker")
                .definedBy("dev.formferry.worker..")
                .layer("console")
                .definedBy("dev.formferry.console..")
                .layer("launcher")
                .definedBy("dev.formferry.launcher..")
                .whereLayer("model")
                .mayNotAccessAnyLayer()
                .whereLayer("web")
                .mayOnlyAccessLayers("model")
                .whereLayer("ingest")
                .mayOnlyAccessLayers("model", "web")
                .whereLayer("worker")
                .mayOnlyAccessLayers("model")
                .whereLayer("console")
                .mayOnlyAccessLayers("model", "web")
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
    void recordsAreReadAndWrittenByTheirTypes() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.formferry.model.records", "dev.formferry.model.stored", "dev.formferry.model.kafka")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(Envelope.class)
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
