package dev.formferry.worker.bounces;

import dev.formferry.model.records.DeliveryReport;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How a mail server's own messages differ from people's, whichever server it is. */
final class Signs {
    private static final Pattern DAEMON = pattern(
            "mailer.?daemon|post.?master|mail.?delivery|\\bmdaemon|\\bndr\\b|mail administrator|^\\s*(<\\s*>)?\\s*$");
    private static final Pattern AWAY = pattern(
            "^\\W*(auto(matic|mated)?[ -]?(reply|respons)|out of (the )?office|abwesen|automatische antwort|r[ée]ponse automatique|respuesta autom|resposta autom|away\\b|on (vacation|leave)|自動(返信|応答)|不在)");
    private static final Pattern BY_A_PERSON = pattern("^\\W*(re|aw|fwd?|wg|tr)\\s*:");
    private static final Pattern FAILURE = pattern(
            "undeliver|non.?deliver|deliver.{0,30}(fail|error|problem|unsuccess|reject)|fail.{0,30}(deliver|notice)|returned (mail|to sender)|returning (message )?to sender"
                    + "|(not|n't|unable to|cannot) (be |been )?(able to )?(deliver|sen[dt]|reach)|mail (system error|fail|error)|error (sending|delivering)|permanent (fatal )?(error|failure)"
                    + "|user unknown|unknown (user|recipient)|no such user|invalid (user|recipient)|mailbox.{0,10}full|(message|mail).{0,20}(rejected|blocked|bounced)"
                    + "|unzustellbar|nicht zugestellt|non remis|non recapitabile|no se puede entregar|não (foi )?entregue|onbestelbaar|не доставлено|配信(でき|不能|エラー)|送信(でき|エラー)|退信|退回");
    private static final Pattern NOTIFICATION = pattern("delivery (status|notification|report)");
    private static final Pattern DELAY = pattern("delay|warning|still being retried|not yet been delivered");
    private static final Pattern STILL_TRYING = pattern(
            "warning( message)? only|only a warning|(not|n't) (need|have) to (re-?send|do anything)|has been delayed|is delayed|(will|to) (continue|keep|retry|be retried)|attempts will continue");
    private static final Pattern SUCCESS = pattern("success|was delivered|relayed|return receipt");
    private static final Pattern COMPLAINT =
            pattern("^(complaint about message|(email )?feedback report|(email )?abuse report)");

    /** A reply of SMTP's, quoted. */
    static final Pattern REFUSAL = pattern("(?<![\\w.:-])([45][0-5]\\d[ -]|[45]\\.\\d{1,3}\\.\\d{1,3}(?![.\\d]))");

    private Signs() {}

    /** Judges by the headers alone, so that the mailbox's other mail need not be fetched. */
    static boolean mayBeReport(UnaryOperator<String> header) {
        return header.apply("X-Formferry-Id").isEmpty()
                && (header.apply("Content-Type").toLowerCase(Locale.ROOT).contains("report")
                        || isFromAServer(header)
                        || header.apply("Return-Path").contains("<>")
                        || Stream.of(FAILURE, NOTIFICATION, COMPLAINT)
                                .anyMatch(sign -> has(sign, header.apply("Subject"))));
    }

    /** @param notice the mail's own words, without the original, whose text is a visitor's */
    static Optional<DeliveryReport.Kind> kindOf(UnaryOperator<String> header, String notice) {
        String subject = header.apply("Subject");
        if (has(AWAY, subject)) {
            return Optional.empty();
        }
        if (has(COMPLAINT, subject)) {
            return Optional.of(DeliveryReport.Kind.COMPLAINT);
        }
        boolean failed = has(FAILURE, notice) || has(REFUSAL, notice);
        boolean announced = has(FAILURE, subject) || has(NOTIFICATION, subject);
        if (!isFromAServer(header) && (has(BY_A_PERSON, subject) || !announced || !failed)) {
            return Optional.empty();
        }
        if (has(STILL_TRYING, notice) && (has(DELAY, subject) || !has(FAILURE, subject))) {
            return Optional.of(DeliveryReport.Kind.DELAY);
        }
        if (has(SUCCESS, subject) && !has(FAILURE, subject)) {
            return Optional.empty();
        }
        return Optional.of(DeliveryReport.Kind.BOUNCE).filter(kind -> failed || announced);
    }

    private static boolean isFromAServer(UnaryOperator<String> header) {
        return has(DAEMON, header.apply("From"))
                || !header.apply("X-Failed-Recipients").isEmpty();
    }

    private static boolean has(Pattern sign, String text) {
        return sign.matcher(text).find();
    }

    private static Pattern pattern(String words) {
        return Pattern.compile(words, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
