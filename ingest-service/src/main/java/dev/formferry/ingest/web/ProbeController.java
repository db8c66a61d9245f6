package dev.formferry.ingest.web;

import static dev.formferry.storage.records.RecordTypes.NOTICE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.formferry.ingest.form.FormContext;
import dev.formferry.ingest.kafka.PostWriter;
import dev.formferry.ingest.reading.Body;
import dev.formferry.ingest.refusal.Refusal;
import dev.formferry.storage.kafka.Table;
import dev.formferry.storage.kafka.Tables;
import dev.formferry.storage.records.ProbeTicket;
import dev.formferry.storage.records.RecordType;
import java.io.IOException;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.List;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RestController;

/** Takes the probe that a worker has announced in Kafka. To anybody else this address is a form that does not exist. */
@RestController
final class ProbeController {
    private final Tables tables;
    private final PostWriter writer;

    ProbeController(Tables tables, PostWriter writer) {
        this.tables = tables;
        this.writer = writer;
    }

    @PostMapping(ProbeTicket.PATH)
    ResponseEntity<byte[]> take(@RequestAttribute FormContext context, @RequestAttribute Body body) throws IOException {
        if (context.config().probe() == null) {
            throw Refusal.unknownForm();
        }
        Table<ProbeTicket> tickets = tables.of(ProbeTicket.TYPE);
        if (!tickets.catchUp(Duration.ZERO)) {
            throw Refusal.unavailable();
        }
        byte[] id = body.open().readNBytes(100);
        ProbeTicket ticket = tickets.get(RecordType.ONLY)
                .filter(announced -> MessageDigest.isEqual(announced.id().getBytes(UTF_8), id))
                .orElseThrow(Refusal::unknownForm);
        writer.write(
                List.of(NOTICE.put(ticket.noticeKey(), ticket.notice()), ProbeTicket.TYPE.remove(RecordType.ONLY)));
        return Responses.text(200, ProbeTicket.ANSWER);
    }
}
