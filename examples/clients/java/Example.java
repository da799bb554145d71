import java.io.File;
import java.util.UUID;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.BatchesApi;
import org.openapitools.client.api.ClosesApi;
import org.openapitools.client.api.StudiesApi;
import org.openapitools.client.model.*;

public class Example {
    public static void main(String[] args) throws Exception {
        var client = new ApiClient();
        client.updateBaseUri(System.getenv("WARRANTY_URL"));
        client.setRequestInterceptor(call -> call.header("Authorization", "Bearer " + System.getenv("WARRANTY_KEY")));
        var studies = new StudiesApi(client);
        var request = client.getObjectMapper().readValue(new File("../../paper.json"), StudyRequest.class);

        Study study = studies.createStudy(request, null, UUID.randomUUID().toString());
        while (study.getStatus() == Study.StatusEnum.QUEUED || study.getStatus() == Study.StatusEnum.RUNNING) {
            study = studies.getStudy(study.getId(), "wait=30");
        }
        if (study.getResult() == null) throw new IllegalStateException("No result: " + study);
        System.out.println("w1 = " + study.getResult().getOptimum().getW1());

        var batches = new BatchesApi(client);
        var catalogue = client.getObjectMapper().readValue(new File("../../catalogue.json"), BatchRequest.class);
        Batch batch = batches.createBatch(catalogue, null, UUID.randomUUID().toString());
        while (batch.getFinishedAt() == null) {
            batch = batches.getBatch(batch.getId(), "wait=30");
        }
        var rows = batches.getTable(BatchesApi.APIGetTableRequest.newBuilder().id(batch.getId()).build()).getRows().stream();
        System.out.println("rows = " + String.join(", ", rows.map(row -> row.getReference() + " " + row.getStatus()).toList()));

        var closes = new ClosesApi(client);
        var books = client.getObjectMapper().readValue(new File("../../close.json"), CloseRequest.class);
        Close close = closes.createClose(books, null, UUID.randomUUID().toString());
        while (close.getFinishedAt() == null) {
            close = closes.getClose(close.getId(), "wait=30");
        }
        if (close.getResult() == null) throw new IllegalStateException("No close: " + close);
        System.out.println("provision = " + close.getResult().getTotal().getProvision().getCost());

        request.getEconomics().setPrice(-1.0);
        try {
            studies.createStudy(request, null, null);
        } catch (ApiException refusal) {
            if (refusal.getCode() != 422) throw refusal;
            var problem = client.getObjectMapper().readValue(refusal.getResponseBody(), Problem.class);
            FieldError first = problem.getErrors().get(0);
            System.out.println(problem.getStatus() + " " + first.getPointer() + " " + first.getDetail());
        }
    }
}
