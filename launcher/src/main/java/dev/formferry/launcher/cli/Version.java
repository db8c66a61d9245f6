package dev.formferry.launcher.cli;

import static java.util.Objects.requireNonNullElse;

import picocli.CommandLine;

public final class Version implements CommandLine.IVersionProvider {
    static String text() {
        return "Formferry " + requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "(unpackaged)");
    }

    @Override
    public String[] getVersion() {
        return new String[] {text()};
    }
}
