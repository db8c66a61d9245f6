package dev.formferry.launcher.cli;

import dev.formferry.model.Problem;
import dev.formferry.model.time.TimeSource;
import dev.formferry.storage.tokens.TokenFile;
import dev.formferry.storage.tokens.Tokens;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "token",
        description = "Manage the site tokens of forms with \"auth: token\".",
        subcommands = {TokenCommand.Create.class, TokenCommand.ListAll.class, TokenCommand.Revoke.class})
public final class TokenCommand {
    @Command(name = "create", description = "Make a site token and print it. The token cannot be shown again.")
    static final class Create extends ConfiguredCommand {
        @Parameters(paramLabel = "FORM", description = "The form that the token is for.")
        String form = "";

        @Override
        public void run() {
            requireForm(form, reader().formNames());
            TokenFile.Created created = TokenFile.beside(config).create(form, TimeSource.SYSTEM.instant());
            out().println(created.token());
            err().println("This is token " + created.id() + " for " + form
                    + ". The form asks for a token if it has \"auth: token\"."
                    + " Copy the token now: only its hash is stored.");
        }
    }

    @Command(name = "list", description = "List the tokens' ids.")
    static final class ListAll extends ConfiguredCommand {
        @Override
        public void run() {
            List<Tokens.Token> tokens = TokenFile.beside(config).read().tokens();
            if (tokens.isEmpty()) {
                err().println("There are no tokens.");
                return;
            }
            printTable(
                    List.of("ID", "FORM", "CREATED"),
                    tokens.stream()
                            .map(token -> List.of(
                                    token.id(), token.form(), token.created().toString())));
        }
    }

    @Command(name = "revoke", description = "Make a token stop working, within 5 seconds.")
    static final class Revoke extends ConfiguredCommand {
        @Parameters(paramLabel = "ID", description = "The token's id, as \"formferry token list\" shows it.")
        String id = "";

        @Override
        public void run() {
            if (!TokenFile.beside(config).revoke(id)) {
                throw new Problem("There is no token with that id. \"formferry token list\" shows the ids.");
            }
            out().println("Revoked " + id + ".");
        }
    }
}
