package dev.formferry.model.fields;

import static org.assertj.core.api.Assertions.assertThat;

import dev.formferry.model.records.Field;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsualFieldsTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            email=a&guests.0.name=Kit                                      |
            email=a&guests[][name]=Kit                                     |
            email=a&guest[name]=Kit&guest[email]=b                         |
            email=a&company.name=Acme&product[name]=Mug                    |
            email=a&pet.name=Rex&pet.email=b                               |
            rows.0.name=Kit&rows.0.email=b                                 |
            email=a&contact.emergency.name=Kit                             |
            guests.0.name=Kit&first_name=Robin&last_name=Ray               | Robin Ray
            child.first_name=Kit&child.last_name=Ray&your-name=Robin       | Robin
            company.name=Acme&contact.name=Robin                           | Robin
            product[name]=Mug&product[qty]=2 |
            first_name=Robin&company[name]=Acme&company[email]=a | Robin
            jform[contact_name]=Robin&jform[contact_email]=a&option=x | Robin
            email=a&form_fields[name]=Robin                                | Robin
            booking[name]=Robin&booking[day]=Monday&form-name=x            | Robin
            pet.name=Rex&keeper.name=Robin&keeper.email=a&message=Hello    | Robin
            data.user.name=Robin&data.message=Hello                        | Robin
            1. Name=Robin&message=Hello                                    | Robin
            prenom=Robin&nom=Roe | Robin Roe
            Nom=Roe&Prénom=Robin | Robin Roe
            vorname=Robin&name=Roe | Robin Roe
            name=Robin&surname=Roe | Robin Roe
            name=Robin Roe&surname=Roe | Robin Roe
            name=Robin Roe&first_name=Robin&last_name=Roe | Robin Roe
            nombre=Ana&apellidos=Gil Ruiz | Ana Gil Ruiz
            nombre=Ana&primer_apellido=Gil&segundo_apellido=Ruiz | Ana Gil Ruiz
            nome=Ada&cognome=Riva | Ada Riva
            nome=Ana&apelido=Reis | Ana Reis
            voornaam=Jan&tussenvoegsel=de&achternaam=Wit | Jan de Wit
            imię=Ola&nazwisko=Lis | Ola Lis
            名=太郎&姓=山田 | 山田 太郎
            الاسم الأول=ليلى&اسم العائلة=حداد | ليلى حداد
            name[first]=Robin&name[last]=Roe&email=a | Robin Roe
            contact.name.given=Robin&contact.name.family=Roe&a=b | Robin Roe
            q3_fullName[first]=Robin&q3_fullName[last]=Roe&a=b | Robin Roe
            contact[prenom]=Robin&contact[nom]=Roe&a=b | Robin Roe
            guestName[first]=Kit&guestName[last]=Ray&name=Robin | Robin
            prenom=Robin&nom=&email=a | Robin
            """)
    void aNestedNameIsTheVisitorsOnlyIfItsPlaceSaysSo(String post, String name) {
        assertThat(PersonsName.in(fields(post))).isEqualTo(Optional.ofNullable(name));
    }

    @Test
    void theSubjectOfARowIsNotThePosts() {
        assertThat(UsualFields.subject(fields("email=a&courses.0.subject=Maths")))
                .isEmpty();
        assertThat(UsualFields.subject(fields("email=a&contact[subject]=Maths")))
                .contains("Maths");
    }

    private static List<Field> fields(String post) {
        return Stream.of(post.split("&"))
                .map(pair -> pair.split("=", 2))
                .map(pair -> Field.of(pair[0], pair[1]))
                .toList();
    }
}
