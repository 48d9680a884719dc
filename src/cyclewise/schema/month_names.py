"""The names of the months in many languages, in lower case and without accents.

They come from the Unicode Common Locale Data Repository (CLDR), © Unicode, Inc., under the Unicode License,
by way of Babel. tests/schema/test_month_names.py writes this file.
"""

MONTH_NAMES = (
    (
        "ene enero gen gener gennaio ian ianuarie jaan jaanuar jan janeiro janner januar januara januari "
        "january janv janvaris janvier led leden ledna oca ocak saus sausio sausis sty styczen stycznia "
        "tammi tammikuu tammikuuta ιαν ιανουαριος ιανουαριου січ січень січня янв январь января яну "
        "януари јан јануар "
    ),
    (
        "feb febbraio febr febrer febrero februar februara februari februarie februaris february fev "
        "fevereiro fevr fevrier helmi helmikuu helmikuuta lut lutego luty sub subat uno unor unora vas "
        "vasario vasaris veebr veebruar φεβ φεβρουαριος φεβρουαριου лют лютии лютого феб фебруар фев февр "
        "февраль февраля февруари "
    ),
    (
        "bre brezen brezna kov kovas kovo maalis maaliskuu maaliskuuta maart mac maerz mar marc marca "
        "march marcius marco marec maret mars mart martie marts marz marzec marzo mrt mrz μαρ μαρτιος "
        "μαρτιου бер березень березня мар март марта "
    ),
    (
        "abr abril apr april aprila aprile aprilie aprilis aprill avr avril bal balandis balandzio dub "
        "duben dubna huhti huhtikuu huhtikuuta kwi kwiecien kwietnia nis nisan απρ απριλιος απριλιου апр "
        "апрель апреля април квіт квітень квітня "
    ),
    (
        "geg geguze geguzes kve kveten kvetna mag maggio mai maig maijs maio maj maja majus may mayo "
        "mayıs mei touko toukokuu toukokuuta μαι μαιος μαιου маи мая мај трав травень травня "
    ),
    (
        "birz birzelio birzelis cerven cervna cvn cze czerwca czerwiec giu giugno haz haziran iun iunie "
        "juin jun juna june junho juni junij junijs junio junius juny juuni kesa kesakuu kesakuuta ιουν "
        "ιουνιος ιουνιου июн июнь июня черв червень червня юни јун "
    ),
    (
        "cervence cervenec cvc heina heinakuu heinakuuta iul iulie juil juill juillet jul jula julai "
        "julho juli julij julijs julio juliol julius july juuli liep liepa liepos lip lipca lipiec lug "
        "luglio tem temmuz ιουλ ιουλιος ιουλιου июл июль июля лип липень липня юли јул "
    ),
    (
        "ago agost agosto agu agustos agustus aou aout aug august augusta augusti augusts augustus "
        "augusztus avg avgust elo elokuu elokuuta ogo ogos rugp rugpjucio rugpjutis sie sierpien sierpnia "
        "srp srpen srpna αυγ αυγουστος αυγουστου авг август августа серп серпень серпня "
    ),
    (
        "eyl eylul rugs rugsejis rugsejo sep sept septembar september septembra septembre septembrie "
        "septembris septiembre set setembre setembro setiembre settembre syys syyskuu syyskuuta szept "
        "szeptember wrz wrzesien wrzesnia zar zari σεπ σεπτεμβριος σεπτεμβριου вер вересень вересня сент "
        "сентябрь сентября сеп септембар септември "
    ),
    (
        "eki ekim loka lokakuu lokakuuta oct october octobre octombrie octubre okt oktobar oktober "
        "oktobra oktobris oktoober ott ottobre out outubro paz pazdziernik pazdziernika rij rijen rijna "
        "spal spalio spalis οκτ οκτωβριος οκτωβριου жовт жовтень жовтня окт октобар октомври октябрь "
        "октября "
    ),
    (
        "kas kasım lapkr lapkricio lapkritis lis listopad listopada listopadu marras marraskuu "
        "marraskuuta noiembrie nov novembar november novembra novembre novembris novembro noviembre νοε "
        "νοεμβριος νοεμβριου лист листопад листопада нов новембар ное ноември нояб ноябрь ноября "
    ),
    (
        "ara aralık dec decembar december decembra decembre decembrie decembris des desember desembre "
        "dets detsember dez dezember dezembro dic dicembre diciembre dis disember gru grudnia grudzien "
        "gruod gruodis gruodzio joulu joulukuu joulukuuta pro prosince prosinec δεκ δεκεμβριος δεκεμβριου "
        "груд грудень грудня дек декабрь декабря декември дец децембар "
    ),
)
