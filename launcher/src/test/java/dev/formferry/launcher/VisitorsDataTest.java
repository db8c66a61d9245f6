package dev.formferry.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaField;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.formferry.model.records.Client;
import dev.formferry.model.records.Correction;
import dev.formferry.model.records.DeliveryReport;
import dev.formferry.model.records.Field;
import dev.formferry.model.records.History;
import dev.formferry.model.records.StoredFile;
import dev.formferry.model.records.Submission;
import dev.formferry.storage.notes.Note;
import dev.formferry.storage.records.RecordKind;
import dev.formferry.storage.records.RecordType;
import dev.formferry.storage.records.StoredDelivery;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.test.util.ReflectionTestUtils;

/** Erasure reaches the kinds of record that belong to a submission, so a visitor's data may be in no other kind. */
class VisitorsDataTest {
    /** What a visitor has sent, and what relays have said about it. */
    private static final Set<Class<?>> VISITORS_DATA = Set.of(
            Submission.class,
            Submission.Hints.class,
            Field.class,
            StoredFile.class,
            Client.class,
            Correction.Change.class,
            History.class,
            DeliveryReport.class,
            Note.class);

    @Test
    void everyTypeThatCanHoldAVisitorsDataBelongsToASubmission() {
        Map<RecordKind, Type> stored = new EnumMap<>(RecordKind.class);
        new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS).importPackages("dev.formferry").stream()
                        .flatMap(type -> type.getFields().stream())
                        .filter(field -> field.getRawType().isEquivalentTo(RecordType.class))
                        .map(JavaField::reflect)
                        .filter(field -> Modifier.isStatic(field.getModifiers()))
                        .forEach(field -> stored.put(
                                ((RecordType<?>) ReflectionTestUtils.getField(
                                                field.getDeclaringClass(), field.getName()))
                                        .kind(),
                                ((ParameterizedType) field.getGenericType()).getActualTypeArguments()[0]));
        // Each tier has a type of its own, so there is no constant.
        stored.put(RecordKind.RETRY, StoredDelivery.class);

        assertThat(stored).as("a type for each kind").containsOnlyKeys(RecordKind.values());
        assertThat(stored.keySet().stream().filter(kind -> holdsVisitorsData(stored.get(kind))))
                .contains(RecordKind.DEAD_LETTER, RecordKind.CORRECTION)
                .allMatch(kind -> kind.owner() == RecordKind.Owner.SUBMISSION);
    }

    private static boolean holdsVisitorsData(Type type) {
        if (type instanceof ParameterizedType generic) {
            return Stream.of(generic.getActualTypeArguments()).anyMatch(VisitorsDataTest::holdsVisitorsData);
        }
        Class<?> plain = (Class<?>) type;
        Stream<? extends Type> parts = plain.isSealed()
                ? Stream.of(plain.getPermittedSubclasses())
                : plain.isRecord()
                        ? Stream.of(plain.getRecordComponents()).map(RecordComponent::getGenericType)
                        : Stream.empty();
        return VISITORS_DATA.contains(plain) || parts.anyMatch(VisitorsDataTest::holdsVisitorsData);
    }
}
