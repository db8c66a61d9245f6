package dev.formferry.storage.records;

import dev.formferry.model.records.Channel;
import java.util.Collection;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The names of Formferry's topics and groups. All records of one submission use the same partition number in every
 * topic, so the worker that owns that number sees its whole life.
 */
public record Topics(String prefix) {
    /** The retry tier without a delay, where replays enter. */
    public static final int REPLAY_TIER = 0;

    public String submissions() {
        return prefix + "submissions";
    }

    public String outcomes() {
        return prefix + "outcomes";
    }

    public String dead() {
        return prefix + "dead";
    }

    /** Ids of submissions that were erased before they were delivered. One partition, which every worker reads. */
    public String cancelled() {
        return prefix + "cancelled";
    }

    /** This topic has one partition, since the order of its records decides which claim was first. */
    public String claims() {
        return prefix + "claims";
    }

    public String workers() {
        return prefix + "workers";
    }

    /** Reports on sent mail: bounces, delays, complaints and confirmations of delivery. */
    public String reports() {
        return prefix + "reports";
    }

    /** The forms and site tokens that were made in the console. */
    public String forms() {
        return prefix + "forms";
    }

    public String corrections() {
        return prefix + "corrections";
    }

    /** What people have called spam, and not spam. */
    public String marks() {
        return prefix + "marks";
    }

    /** What each form's spam filter has learned. */
    public String filters() {
        return prefix + "filters";
    }

    /** What owners have called done, and their notes. */
    public String inbox() {
        return prefix + "inbox";
    }

    /** The compacted topics that have several partitions. A submission has the same partition number in each. */
    public List<String> partitioned() {
        return List.of(submissions(), outcomes(), dead());
    }

    /** The topics that are created when they are first needed. Each is compacted and has one partition. */
    public List<String> optional() {
        return List.of(reports(), forms(), corrections(), marks(), filters(), inbox());
    }

    /** The compacted topics that every installation has. */
    public List<String> compacted() {
        return List.of(submissions(), outcomes(), dead(), cancelled(), claims(), workers());
    }

    /** Named by position and not by delay, so that delays can change while deliveries wait. */
    public String retry(Channel channel, int tier) {
        return retryPrefix(channel) + tier;
    }

    /** The retry topics of a channel among the given names, by tier. */
    public SortedMap<Integer, String> retryTiers(Channel channel, Collection<String> names) {
        SortedMap<Integer, String> tiers = new TreeMap<>();
        Pattern tier = Pattern.compile(Pattern.quote(retryPrefix(channel)) + "(\\d{1,3})");
        names.stream()
                .map(tier::matcher)
                .filter(Matcher::matches)
                .forEach(name -> tiers.put(Integer.valueOf(name.group(1)), name.group()));
        return tiers;
    }

    public String group(Channel channel) {
        return prefix + channel.label();
    }

    private String retryPrefix(Channel channel) {
        return prefix + (channel == Channel.MAIL ? "" : channel.label() + "-") + "retry-";
    }
}
