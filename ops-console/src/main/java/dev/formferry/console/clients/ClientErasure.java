package dev.formferry.console.clients;

import dev.formferry.console.activity.Activities;
import dev.formferry.console.activity.Activity;
import dev.formferry.console.activity.ActivityLog;
import dev.formferry.console.changes.Bulk;
import dev.formferry.console.changes.Refused;
import dev.formferry.console.forms.FormChanges;
import dev.formferry.console.forms.FormStore;
import dev.formferry.console.index.Filter;
import dev.formferry.model.records.FormKeys;
import dev.formferry.model.text.Text;
import dev.formferry.storage.forms.ClientsShare;
import dev.formferry.storage.forms.FormRecords;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.kafka.KafkaClients;
import dev.formferry.storage.kafka.TopicReader;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Topic;
import dev.formferry.storage.records.Write;
import java.time.Clock;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.springframework.stereotype.Component;

/** Erases all that Kafka and the file store hold of a client. An erasure that was cut short can be repeated, since the client's own record goes last. */
@Component
public final class ClientErasure {
    private final Forms forms;
    private final FormChanges changes;
    private final FormStore store;
    private final Bulk bulk;
    private final Activities activities;
    private final ActivityLog activity;
    private final KafkaClients clients;
    private final Clock clock;

    ClientErasure(
            Forms forms,
            FormChanges changes,
            FormStore store,
            Bulk bulk,
            Activities activities,
            ActivityLog activity,
            KafkaClients clients,
            Clock clock) {
        this.forms = forms;
        this.changes = changes;
        this.store = store;
        this.bulk = bulk;
        this.activities = activities;
        this.activity = activity;
        this.clients = clients;
        this.clock = clock;
    }

    public int countSubmissions(String client) {
        return bulk.count(submissionsOf(client));
    }

    /** The client's forms that the file has. They would go on taking posts. */
    public List<String> formsInTheFile(String client) {
        return forms.file().forms().entrySet().stream()
                .filter(form -> client.equals(form.getValue().privacy().client()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Returns how many submissions it has erased. */
    public int erase(String client) {
        changes.requireCurrent();
        if (!formsInTheFile(client).isEmpty()) {
            throw new Refused("Nothing was erased. Take the client's forms out of the configuration file first.");
        }
        forms.stored().forEach((name, form) -> {
            if (form.deletedAt() == null && client.equals(form.client()) && !forms.isInFile(name)) {
                store.delete(name, any -> true);
            }
        });
        int erased = bulk.apply(Bulk.Action.ERASE, submissionsOf(client), Long.MAX_VALUE);
        activities.forget(client);
        changes.make(() -> removals(ClientsShare.of(client, forms.inForce())));
        activity.client(
                Activity.Action.ERASE,
                null,
                "Erased the client " + client + " with " + Text.count(erased, "submission") + ".");
        return erased;
    }

    private Filter submissionsOf(String client) {
        return Filter.text("").within(forms.inForce().keysOfClient(client));
    }

    private List<Write> removals(ClientsShare share) {
        Map<String, List<Write>> byRecord = new LinkedHashMap<>();
        try (TopicReader reader = new TopicReader(clients)) {
            for (Topic topic : List.of(Topic.FILTERS, Topic.WORKERS, Topic.FORMS)) {
                reader.catchUp(clients.topics().nameOf(topic), new HashMap<>(), record -> {
                    byRecord.remove(topic + record.key());
                    RecordKind.of(topic, String.valueOf(record.key()))
                            .filter(kind ->
                                    record.value() != null && share.includes(kind, record.key(), record.value()))
                            .ifPresent(kind -> byRecord.put(topic + record.key(), removalOf(kind, record)));
                });
            }
        }
        return byRecord.entrySet().stream()
                .sorted(Comparator.comparing(
                        one -> one.getKey().startsWith(Topic.FORMS + RecordKind.CONSOLE_CLIENT.prefix())))
                .flatMap(one -> one.getValue().stream())
                .toList();
    }

    /** A form leaves its number behind, so that no later form of its name gets a post that was still on its way. */
    private List<Write> removalOf(RecordKind kind, ConsumerRecord<String, byte[]> record) {
        String key = kind.firstStepIn(record.key());
        String name = FormKeys.nameIn(key);
        if (kind == RecordKind.CONSOLE_FORM) {
            int number = FormRecords.FORM.read(record.value()).orElseThrow().number();
            return List.of(
                    FormRecords.LATER_FILE_FORM.put(
                            FormKeys.numbered(name, number), FormRecords.FileForm.unknown(number, clock.instant())),
                    kind.removal(0, record.key()));
        }
        if (kind == RecordKind.FILE_FORM || kind == RecordKind.LATER_FILE_FORM) {
            FormRecords.FileForm form =
                    FormRecords.FILE_FORM.read(record.value()).orElseThrow();
            RecordType<FormRecords.FileForm> type =
                    kind == RecordKind.FILE_FORM ? FormRecords.FILE_FORM : FormRecords.LATER_FILE_FORM;
            return List.of(type.put(key, FormRecords.FileForm.unknown(form.generation(), clock.instant())));
        }
        return List.of(kind.removal(0, record.key()));
    }
}
