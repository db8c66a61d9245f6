package dev.formferry.console.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.config.Role;
import dev.formferry.model.testing.Configs;
import dev.formferry.storage.forms.Forms;
import dev.formferry.storage.forms.InForce;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AccountTest {
    private static final InForce IN_FORCE = new Forms(() -> Configs.of("""
                            mail: {driver: inbox}
                            defaults: {to: a@example.com}
                            admins: [Kim@example.com]
                            clients:
                              bakery: {people: {Bo@example.com: manager, al@example.com: reader}}
                              clinic: {people: {bo@example.com: reader}}
                              empty: {people: {new@example.com: reader}}
                            forms:
                              orders: {client: bakery}
                              jobs: {client: bakery, viewers: [al@example.com, bo@example.com]}
                              visits: {client: clinic}
                              own: {}"""), List.of()).inForce();

    @Test
    void aPersonHasTheirHighestRoleForEachForm() {
        assertThat(Account.named("bo@example.com", IN_FORCE).byForm())
                .isEqualTo(Map.of("orders", Role.MANAGER, "jobs", Role.MANAGER, "visits", Role.READER));
        assertThat(Account.named("al@example.com", IN_FORCE).byForm())
                .isEqualTo(Map.of("orders", Role.READER, "jobs", Role.VIEWER));
    }

    @Test
    void aRouteSeesOnlyTheFormsForWhichThePersonHasItsRole() {
        Account account = Account.named("bo@example.com", IN_FORCE).as(Role.VIEWER);

        assertThat(account.forms()).containsExactlyInAnyOrder("orders", "jobs");
        assertThat(account.byClient()).containsOnlyKeys("bakery");
    }

    @Test
    void administratorsAndTheirClientsPeopleAreKnownAndNobodyElse() {
        assertThat(Account.named("kim@example.com", IN_FORCE).isAdmin()).isTrue();
        assertThat(Account.named("new@example.com", IN_FORCE).seesAnything()).isTrue();
        assertThat(Account.named("a@example.com", IN_FORCE).seesAnything()).isFalse();
    }
}
