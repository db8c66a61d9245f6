package dev.formferry.model.config;

/** The operator's value for a setting of new topics, which overrides Formferry's own. */
public record TopicSetting(String value) {
    /** Written as {@code default} or left blank. The setting is not sent at all, since some clusters refuse it. */
    public static final TopicSetting LEFT_OUT = new TopicSetting("default");
}
