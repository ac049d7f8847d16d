// A whole adapter, for Java's CertPathBuilder:
//   dervish conformance --out out --peer 'java=java -cp /usr/share/java/gson.jar Worker.java'
import com.google.gson.*;
import java.io.*;
import java.security.GeneralSecurityException;
import java.security.cert.*;
import java.util.*;

public class Worker {
  static List<String> strings(JsonObject request, String key) {
    return List.of(new Gson().fromJson(request.get(key), String[].class));
  }

  static InputStream der(String base64) {
    return new ByteArrayInputStream(Base64.getDecoder().decode(base64));
  }

  static void validate(JsonObject request) throws GeneralSecurityException {
    var x509 = CertificateFactory.getInstance("X.509");
    var target = new X509CertSelector();
    target.setCertificate((X509Certificate) x509.generateCertificate(der(request.get("target").getAsString())));
    var anchors = new HashSet<TrustAnchor>();
    for (var each : strings(request, "anchors"))
      anchors.add(new TrustAnchor((X509Certificate) x509.generateCertificate(der(each)), null));
    var pool = new ArrayList<Object>(List.of(target.getCertificate()));
    for (var each : strings(request, "intermediates")) pool.add(x509.generateCertificate(der(each)));
    for (var each : strings(request, "crls")) pool.add(x509.generateCRL(der(each)));

    var inputs = new PKIXBuilderParameters(anchors, target);
    inputs.addCertStore(CertStore.getInstance("Collection", new CollectionCertStoreParameters(pool)));
    inputs.setDate(new Date(1000 * request.get("time").getAsLong()));
    inputs.setRevocationEnabled(request.get("revocation").getAsString().equals("chain"));
    inputs.setMaxPathLength(request.get("max_depth").isJsonNull() ? -1 : request.get("max_depth").getAsInt());
    inputs.setInitialPolicies(new HashSet<>(strings(request, "initial_policy_set")));
    inputs.setExplicitPolicyRequired(request.get("initial_explicit_policy").getAsBoolean());
    inputs.setPolicyMappingInhibited(request.get("initial_policy_mapping_inhibit").getAsBoolean());
    inputs.setAnyPolicyInhibited(request.get("initial_any_policy_inhibit").getAsBoolean());
    inputs.setPolicyQualifiersRejected(false);
    CertPathBuilder.getInstance("PKIX").build(inputs);
  }

  static Map<String, Object> answer(JsonObject request) {
    var id = request.get("id");
    if (request.get("revocation").getAsString().equals("leaf"))
      return Map.of("id", id, "verdict", "unsupported", "native", "CRLs for the leaf alone");
    try {
      validate(request);
      return Map.of("id", id, "verdict", "accept");
    } catch (GeneralSecurityException e) {
      // The builder does not say why it found no path, and a guess would mislead.
      var reason = e instanceof CertificateException || e instanceof CRLException ? "malformed" : "other";
      return Map.of("id", id, "verdict", "reject", "reason", reason, "native", e.toString());
    }
  }

  public static void main(String[] arguments) throws IOException {
    var gson = new Gson();
    System.out.println(gson.toJson(Map.of("protocol", 1, "version", "Java " + Runtime.version(),
        "supports", List.of("crls", "crls-required", "policies", "max-depth"))));
    var input = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
    for (String line; (line = input.readLine()) != null; )
      System.out.println(gson.toJson(answer(gson.fromJson(line, JsonObject.class))));
  }
}
