package dev.formferry.launcher;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.formferry.model.kafka.Cluster;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.Test;

class ModuleBoundariesTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.formferry");

    @Test
    void theServicesKnowOnlyTheSharedModel() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("model")
                .definedBy("dev.formferry.model..")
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
                .whereLayer("ingest")
                .mayOnlyAccessLayers("model")
                .whereLayer("worker")
                .mayOnlyAccessLayers("model")
                .whereLayer("console")
                .mayOnlyAccessLayers("model")
                .check(CLASSES);
    }

    @Test
    void kafkaClientsAreMadeInOnePlace() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Cluster.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(KafkaProducer.class, KafkaConsumer.class)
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
