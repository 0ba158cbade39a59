// Keeps one HeidelTime alive, so that its start-up is paid once. Each line of standard input is
// a document type, a date and a file, apart by tabs. The TimeML goes to the file's name + ".tml".

import de.unihd.dbs.heideltime.standalone.*;
import de.unihd.dbs.uima.annotator.heideltime.resources.Language;
import java.io.*;
import java.nio.file.*;
import java.text.SimpleDateFormat;
import java.util.*;

public class HeidelTimeServer {
    public static void main(String[] arguments) throws Exception {
        Map<String, HeidelTimeStandalone> taggers = new HashMap<>();
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = requests.readLine()) != null; ) {
            String[] fields = line.split("\t");
            HeidelTimeStandalone tagger = taggers.computeIfAbsent(fields[0], type ->
                new HeidelTimeStandalone(Language.ENGLISH, DocumentType.valueOf(type),
                    OutputType.TIMEML, arguments[0], POSTagger.TREETAGGER));
            Date date = new SimpleDateFormat("yyyy-MM-dd").parse(fields[1]);
            String timeml = tagger.process(Files.readString(Path.of(fields[2])), date);
            Files.writeString(Path.of(fields[2] + ".tml"), timeml);
            System.out.println("done");
        }
    }
}
