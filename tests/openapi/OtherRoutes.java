import java.io.File;
import java.nio.file.Files;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.UUID;
import org.openapitools.client.ApiClient;
import org.openapitools.client.api.*;
import org.openapitools.client.model.*;

/** What the manual's snippet leaves out: a file goes up, and a page comes down. */
public class OtherRoutes {
    public static void main(String[] args) throws Exception {
        var client = new ApiClient();
        client.updateBaseUri(System.getenv("WARRANTY_URL"));
        client.setRequestInterceptor(call -> call.header("Authorization", "Bearer " + System.getenv("WARRANTY_KEY")));
        var studies = new StudiesApi(client);
        var results = new ResultsApi(client);

        var file = new File("../../data/time-and-status.csv");
        var none = File.createTempFile("no-claims", null);
        var upload = LifeDataApi.APIReadLifeDataRequest.newBuilder()._file(file).claims(none).build();
        var data = new LifeDataApi(client).readLifeData(upload).getData();
        var began = OffsetDateTime.now(ZoneOffset.ofHours(2));
        var reference = UUID.randomUUID().toString();
        var economics = new Economics().price(700.0).unitCost(500.0);
        var request = new StudyRequest().reference(reference).data(data).economics(economics);
        var id = studies.createStudy(request, "wait=30", null).getId();
        System.out.println(studies.getStudy(id, "wait=30").getStatus());

        var offers = new QuoteRequest().addPoliciesItem(new Offer().w1(1.0).w2(2.0));
        System.out.println("quoted " + results.quote(id, offers).getQuotes().get(0).getW2());
        System.out.println("report " + Files.readString(results.getReport(id).toPath()).contains("</html>"));

        var query = StudiesApi.APIListStudiesRequest.newBuilder().reference(reference).finishedAfter(began).build();
        System.out.println("listed " + studies.listStudies(query).getStudies().size());
        studies.deleteStudy(id);
        System.out.println("listed " + studies.listStudies(query).getStudies().size());
    }
}
