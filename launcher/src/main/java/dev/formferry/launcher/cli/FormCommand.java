package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.config.Config;
import dev.formferry.model.forms.FormRecords;
import dev.formferry.model.forms.Forms;
import dev.formferry.model.kafka.Cluster;
import dev.formferry.model.kafka.KafkaClients;
import dev.formferry.model.time.TimeSource;
import java.time.Duration;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command about one form, which may be the file's or the console's. */
abstract class FormCommand extends ConfiguredCommand {

    @Parameters(index = "0", paramLabel = "FORM")
    String form = "";

    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            converter = SharedOptions.KafkaAddress.class,
            description = "Kafka's address, for a form that was made in the console (default: 127.0.0.1:9092).")
    String kafka = "127.0.0.1:9092";

    @Mixin
    SharedOptions.Login login = new SharedOptions.Login();

    /** A configuration that has the form. Kafka is asked only if the file's does not. */
    Config settings() {
        Config file = reader().read().config();
        if (file.form(form).isPresent()) {
            return file;
        }
        Forms forms = new Forms(() -> file, reader().checks());
        Cluster cluster = login.get().cluster(kafka, file.kafka());
        try (KafkaClients clients = new KafkaClients(cluster, TimeSource.SYSTEM)) {
            if (cluster.list(clients.admin(), Duration.ofSeconds(2))
                    .contains(cluster.topics().forms())) {
                forms.follow(clients.tables());
                clients.tables().of(FormRecords.FORM).current();
            }
        } catch (Problem kafkaIsAway) {
            err().println("The console's forms are not known, since Kafka at " + kafka + " does not answer.");
        }
        requireForm(form, forms.get().forms().keySet());
        return forms.get();
    }
}
