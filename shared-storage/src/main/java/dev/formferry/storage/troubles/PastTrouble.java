package dev.formferry.storage.troubles;

import dev.formferry.model.records.Trouble;
import dev.formferry.model.text.Digests;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.Write;

/**
 * A trouble that has ended but has done harm, so that an alert is sent however short the trouble was. The record is
 * removed once the alert is sent.
 */
public record PastTrouble(Trouble.Kind kind, String text) {
    public static final RecordType<PastTrouble> TYPE = RecordKind.PAST_TROUBLE.memo(PastTrouble.class);

    public Write put() {
        return TYPE.put(key(), this);
    }

    public Write remove() {
        return TYPE.remove(key());
    }

    private String key() {
        return kind.label() + "/" + Digests.name(text);
    }
}
