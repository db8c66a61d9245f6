package dev.formferry.worker.mail.drivers;

import dev.formferry.model.Problem;
import dev.formferry.model.config.MailSettings;
import dev.formferry.model.records.Destination;
import dev.formferry.model.records.History;
import dev.formferry.storage.files.DurableFiles;
import dev.formferry.storage.files.PrivateFolders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Sends nothing: each mail becomes a file that any mail program opens. */
final class InboxDriver implements MailDriver {
    @Override
    public RelayResponse send(Parcel parcel, MailSettings settings) {
        Destination destination = parcel.mail().destination();
        Path file = settings.inbox()
                .resolve(parcel.reference().id() + (destination.equals(Destination.OWNER) ? "" : "." + destination)
                        + ".eml");
        try {
            PrivateFolders.create(settings.inbox());
            DurableFiles.write(file, parcel.mime());
            return new RelayResponse.Accepted(History.WRITTEN_TO + file, parcel.recipients(), List.of());
        } catch (IOException failure) {
            return new RelayResponse.Unreachable("the inbox folder cannot be written: " + Problem.reason(failure));
        }
    }
}
