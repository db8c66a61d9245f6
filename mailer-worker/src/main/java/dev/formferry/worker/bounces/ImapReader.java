package dev.formferry.worker.bounces;

import jakarta.mail.FetchProfile;
import jakarta.mail.Folder;
import jakarta.mail.FolderNotFoundException;
import jakarta.mail.Message;
import jakarta.mail.MessageRemovedException;
import jakarta.mail.MessagingException;
import jakarta.mail.Store;
import jakarta.mail.UIDFolder;
import jakarta.mail.search.ComparisonTerm;
import jakarta.mail.search.ReceivedDateTerm;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.eclipse.angus.mail.imap.IMAPMessage;

/** Reads the mailbox's new reports. It opens the folder read-only, so nothing in it can be marked, moved or deleted. */
final class ImapReader {
    /** A mailbox that is read for the first time may hold years of mail. No relay keeps trying for longer than this. */
    private static final Duration FIRST_LOOK_BACK = Duration.ofDays(7);

    private static final int BATCH = 200;
    private static final List<String> HEADERS =
            List.of("From", "Subject", "Content-Type", "Return-Path", "X-Failed-Recipients", "X-Formferry-Id");

    /** @param validity the folder's UIDVALIDITY. When it changes, the UIDs that were read before mean nothing */
    record Position(long validity, long lastRead) {}

    record Batch(List<ReturnedMail> mails, Position next, boolean more) {}

    private ImapReader() {}

    /** Returns empty if there is no such folder. */
    static Optional<Batch> readAfter(Position position, Store store, String name, Instant now)
            throws MessagingException, IOException {
        IMAPFolder folder = (IMAPFolder) store.getFolder(name);
        try {
            folder.open(Folder.READ_ONLY);
            return Optional.of(readAfter(position, folder, now));
        } catch (FolderNotFoundException missing) {
            return Optional.empty();
        } finally {
            if (folder.isOpen()) {
                folder.close(false);
            }
        }
    }

    private static Batch readAfter(Position position, IMAPFolder folder, Instant now)
            throws MessagingException, IOException {
        boolean known = folder.getUIDValidity() == position.validity;
        long lastRead = known ? position.lastRead : 0;
        Message[] found = known
                ? folder.getMessagesByUID(lastRead + 1, UIDFolder.MAXUID)
                : folder.search(new ReceivedDateTerm(ComparisonTerm.GE, Date.from(now.minus(FIRST_LOOK_BACK))));
        Message[] batch = Arrays.copyOf(found, Math.min(found.length, BATCH));
        FetchProfile wanted = new FetchProfile();
        wanted.add(UIDFolder.FetchProfileItem.UID);
        HEADERS.forEach(wanted::add);
        folder.fetch(batch, wanted);
        List<ReturnedMail> mails = new ArrayList<>();
        for (Message message : batch) {
            // A range that starts past the end still gives the last mail.
            if (folder.getUID(message) > lastRead) {
                lastRead = folder.getUID(message);
                read((IMAPMessage) message).ifPresent(mails::add);
            }
        }
        if (!known && found.length == 0) {
            lastRead = Math.max(0, folder.getUIDNext() - 1);
        }
        return new Batch(mails, new Position(folder.getUIDValidity(), lastRead), found.length > BATCH);
    }

    private static Optional<ReturnedMail> read(IMAPMessage message) throws MessagingException, IOException {
        try {
            Map<String, String> headers = new HashMap<>();
            for (String name : HEADERS) {
                headers.put(name, MailParts.decode(message.getHeader(name, ", ")));
            }
            if (!Signs.mayBeReport(name -> headers.getOrDefault(name, ""))) {
                return Optional.empty();
            }
            try (InputStream in = message.getMimeStream()) {
                return Optional.of(ReturnedMail.read(in.readNBytes(ReturnedMail.BYTES_READ)));
            }
        } catch (MessageRemovedException deletedMeanwhile) {
            return Optional.empty();
        }
    }
}
