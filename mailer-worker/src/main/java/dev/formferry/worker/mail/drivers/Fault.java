package dev.formferry.worker.mail.drivers;

import dev.formferry.model.text.Text;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** What a relay's refusal is about, as far as the reply alone tells. Of several faults, the one declared last counts. */
public enum Fault {
    RECIPIENT,
    SIZE,
    CONTENT,
    /** A failure of this delivery alone, which may pass. */
    TEMPORARY,
    /** A 5xx at or after DATA, whose words match no other fault. */
    UNKNOWN,
    SENDER,
    /** Too fast. */
    RATE,
    /** The server, the account or its quota. */
    RELAY;

    /** Closing, password expired, TLS or login trouble. */
    private static final Set<Integer> RELAY_CODES = Set.of(421, 432, 454, 530, 534, 535, 538);

    /** What a reply may quote of the mail, and so of the visitor: addresses, quoted names and links. */
    private static final Pattern QUOTED = Pattern.compile("<[^>]*+>|\"[^\"]*+\"|[^\\s@]++@\\S++|https?://\\S++");

    private static final Pattern TOO_BIG = Pattern.compile(
            "^5\\d\\d[ -]5\\.(3\\.4|2\\.3)\\b|too (big|large)|(message|mail|line).{0,20}too long|size.{0,30}(limit|exceed)|(exceed|max).{0,40}\\bsize");
    private static final Pattern NO_SUCH_MAILBOX = Pattern.compile("^\\d{3}[ -][45]\\.1\\.([1236]|10)\\b");
    private static final Pattern MAILBOX = Pattern.compile(
            "^\\d{3}[ -][45]\\.2\\.[12]\\b|(unknown|no such|invalid|non-?existent|inactive) (local )?(user|mailbox|recipient|account|address)"
                    + "|(user|mailbox|recipient|address) (is )?(unknown|not found)|mailbox.{0,30}(full|quota|disabled|inactive|suspended)|does(n't| not) (exist|have an? \\S+ account)|tried to reach|no mailbox|recipient('s)? account");
    private static final Pattern LATER = Pattern.compile(
            "gr[ae]y.?list|too many recipients|^4\\d\\d[ -]4\\.2\\.[12]\\b|^454[ -]4\\.7\\.1\\b.*relay");
    private static final Pattern TOO_FAST = Pattern.compile(
            "(per|/|an?|each|every) ?(\\d+ )?(sec|min)(ond|ute)?s?\\b|too (fast|quick|frequent)|slow down|rate.?limit|\\brates?\\b|throttl|frequency|too many requests");
    private static final Pattern LONG_PERIOD = Pattern.compile("daily|hourly|monthly|\\b(day|hour|month)s?\\b|quota");
    private static final Pattern ABOUT_THE_SENDER = Pattern.compile(
            "^\\d{3}[ -][45]\\.(1\\.[78]|7\\.(2[0-7]|60))\\b|\\bsender|send ?as|on behalf|\\bfrom\\W{0,3}(address|header|domain|field|e-?mail)|(mail|envelope|header).from\\b"
                    + "|(send|sending|originating) (from|domain|address)|(not|un).?verified|verif(y|ied).{0,20}domain|identit(y|ies)|not owned|\\b(spf|dkim|dmarc)\\b|spoof");
    private static final Pattern ABOUT_THE_ACCOUNT = Pattern.compile(
            "\\baccounts?\\b|suspend|outbound ?spam|outgoing|\\b(ip|client host|your (host|server|network))\\b|(black|block|deny).?list|spamhaus|\\b(rbl|dnsbl)\\b|reputation");
    private static final Pattern LIMIT = Pattern.compile(
            "^550[ -]5\\.4\\.5|^554[ -]5\\.2\\.0|quota|limit|exceed|too (many|much)|allowance|credits?\\b|\\b(cap|plan|trial|budget)\\b|used up|maximum|upgrade|billing|payment|subscription"
                    + "|daily|hourly|monthly|(per|an?) (hour|day|month)|unusual|sending (is |has been )?(paused|disabled|blocked)");
    private static final Pattern NOT_LET_IN = Pattern.compile(
            "relay(ing)?.{0,20}(denied|not (permitted|allowed)|prohibited)|(to|not|no|cannot) relay|rcpthosts|authenticat|\\bauth\\b|log ?in\\b|credential|(not |un)authori[sz]ed|api.?key|starttls");
    private static final Pattern ABOUT_A_FILE =
            Pattern.compile("attachment|virus|malware|infect|banned|executable|file ?(type|name|extension)");
    private static final Pattern ABOUT_THE_CONTENT = Pattern.compile(
            "^552|^5\\d\\d[ -]5\\.6\\.|content|\\bspam(my)?\\b|phish|unsolicited|\\b(ube|url|uri|mime)s?\\b");

    /** SES does not say which header holds the address that it cannot parse. */
    private static final Pattern ABOUT_REPLY_TO = Pattern.compile(
            "(?i)reply.?to|illegal address|(local address|domain) (contains|starts with|ends with)|invalid domain name");

    /** Only a known reason makes a dead letter: after the recipients' stage, a reply in unknown words leads to a retry. */
    public static Fault of(Reply reply) {
        return Objects.requireNonNullElseGet(reply.fault(), () -> byWords(reply));
    }

    private static Fault byWords(Reply reply) {
        String said =
                QUOTED.matcher(Text.shorten(reply.text(), 2000)).replaceAll(" ").toLowerCase(Locale.ROOT);
        Predicate<Pattern> says = pattern -> pattern.matcher(said).find();
        boolean forGood = reply.code() >= 500;
        Reply.Stage stage = reply.stage();
        // This error of SES concerns all mail. It is tested first, since "does not exist" is also said of a mailbox.
        if (said.contains("configuration set")) {
            return RELAY;
        }
        if (forGood && says.test(TOO_BIG)) {
            return SIZE;
        }
        if (stage != Reply.Stage.SENDER
                && !RELAY_CODES.contains(reply.code())
                && !says.test(ABOUT_THE_SENDER)
                && (says.test(NO_SUCH_MAILBOX) || (stage == Reply.Stage.RECIPIENT && says.test(MAILBOX)))) {
            return forGood && !says.test(TOO_FAST) ? RECIPIENT : TEMPORARY;
        }
        if (!forGood && stage != Reply.Stage.SENDER && reply.code() != 421 && says.test(LATER)) {
            return TEMPORARY;
        }
        if (says.test(TOO_FAST)) {
            return says.test(LONG_PERIOD) ? RELAY : RATE;
        }
        if (RELAY_CODES.contains(reply.code())) {
            return RELAY;
        }
        if (forGood && stage == Reply.Stage.MESSAGE && says.test(ABOUT_A_FILE) && !says.test(ABOUT_THE_ACCOUNT)) {
            return CONTENT;
        }
        if (says.test(ABOUT_THE_SENDER)) {
            return SENDER;
        }
        if (says.test(LIMIT)
                || (forGood && stage != Reply.Stage.SENDER && says.test(ABOUT_THE_ACCOUNT))
                || (forGood && says.test(NOT_LET_IN))) {
            return RELAY;
        }
        return switch (stage) {
            // Here the relay knows nothing of the mail but its sender, so "not now" is about the relay.
            case SENDER -> forGood ? SENDER : RELAY;
            case RECIPIENT -> forGood ? RECIPIENT : TEMPORARY;
            case DATA -> forGood ? UNKNOWN : TEMPORARY;
            case MESSAGE -> !forGood ? TEMPORARY : says.test(ABOUT_THE_CONTENT) ? CONTENT : UNKNOWN;
        };
    }

    /** Before the message, a relay has seen no header. */
    static boolean mayBeAboutReplyTo(Reply reply) {
        return reply.stage() == Reply.Stage.MESSAGE
                && reply.code() >= 500
                && ABOUT_REPLY_TO.matcher(reply.text()).find();
    }

    /** The reply without what differs from mail to mail: addresses, and the relay's own ids. */
    public static String wording(Reply reply) {
        return reply.code()
                + QUOTED.matcher(Text.shorten(reply.text(), 500)).replaceAll("").replaceAll("\\S*\\d\\S*|\\s", "");
    }

    public boolean isFinal() {
        return this == RECIPIENT || this == SIZE || this == CONTENT;
    }

    /** Whether the fault is about this mail or its recipient alone, so that the relay itself works. */
    public boolean isTheMailsOwn() {
        return isFinal() || this == TEMPORARY;
    }
}
