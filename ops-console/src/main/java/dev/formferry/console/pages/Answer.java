package dev.formferry.console.pages;

/** What a page's controller returns. {@link Layout} writes it. */
sealed interface Answer {
    /** A view in the frame of every page. */
    record Screen(int status, Section section, String title, Record view) implements Answer {}

    /** Leads to another page, which shows the notice. */
    record Redirect(String path, String notice) implements Answer {}

    /** The entry of the navigation that a page belongs to. */
    enum Section {
        OVERVIEW,
        INBOX,
        DEAD,
        SPAM,
        FORMS,
        CLIENTS,
        ERASE,
        ACTIVITY,
        NONE
    }

    static Answer page(Section section, String title, Record view) {
        return new Screen(200, section, title, view);
    }

    static Answer redirect(String path, String notice) {
        return new Redirect(path, notice);
    }
}
