package dev.formferry.storage.forms;

import dev.formferry.model.records.FormKeys;
import dev.formferry.storage.records.RecordKind;
import java.util.Optional;
import java.util.Set;

/** Tells the records of one client's forms and people from all others. It does not judge the records of submissions. */
public record ClientsShare(String client, Set<String> keys) {
    public static ClientsShare of(String client, InForce inForce) {
        return new ClientsShare(client, inForce.keysOfClient(client));
    }

    /** A record under a form's bare name may be of any form that has had the name, so its value decides. */
    public boolean includes(RecordKind kind, String wholeKey, byte[] value) {
        String first = kind.firstStepIn(wholeKey);
        return switch (kind) {
            case CONSOLE_FORM -> has(first, FormRecords.FORM.read(value).map(FormRecords.StoredForm::number));
            case FILE_FORM, LATER_FILE_FORM ->
                has(first, FormRecords.FILE_FORM.read(value).map(FormRecords.FileForm::generation));
            case JOINED_FORM -> keys.contains(FormKeys.ofNumbered(first));
            // These name their form without its generation, or not at all.
            case SITE_TOKEN, REFUSED_BROWSER, FAILURE_STREAK, CLAIM -> false;
            default ->
                kind.owner() == RecordKind.Owner.CLIENT
                        ? first.equals(client)
                        : kind.owner() == RecordKind.Owner.FORM && keys.contains(first);
        };
    }

    private boolean has(String name, Optional<Integer> generation) {
        return generation
                .filter(number -> keys.contains(FormKeys.of(FormKeys.nameIn(name), number)))
                .isPresent();
    }
}
