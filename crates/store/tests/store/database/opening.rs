use super::*;

#[tokio::test]
async fn a_secret_is_made_once() {
    let fresh = Fresh::new().await;
    let secret = fresh.secret("forms").await.unwrap();
    assert_ne!(fresh.secret("nodes").await.unwrap(), secret);
    drop(fresh.database);
    assert_eq!(fresh.site.open().await.unwrap().secret("forms").await.unwrap(), secret);
}

#[tokio::test]
async fn a_newer_database_is_refused_even_by_a_node_that_is_running() {
    let fresh = Fresh::new().await;
    let node = fresh.new_node().await;
    fresh.site.sql("INSERT INTO tombolo_schema VALUES (99)").await;
    assert!(matches!(fresh.renew(&node, LONG).await, Err(DatabaseError::Newer(99))));
    drop(fresh.database);
    assert!(matches!(fresh.site.open().await, Err(DatabaseError::Newer(99))));
}

#[tokio::test]
async fn processes_that_start_together_share_postgres_but_not_sqlite() {
    let site = Site::new().await;
    let opened = <[_; 3]>::from(tokio::join!(site.open(), site.open(), site.open()));
    let in_use = opened.iter().filter(|outcome| matches!(outcome, Err(DatabaseError::InUse))).count();
    assert_eq!((opened.iter().flatten().count(), in_use), if site.url.is_some() { (3, 0) } else { (1, 2) });
}

#[tokio::test]
async fn a_file_that_is_not_a_web_hosts_is_refused_and_left_as_it_is() {
    let (_folder, files) = crate::files();
    drop(crate::open(&files));
    for bytes in [Vec::new(), vec![b'x'; 4096], std::fs::read(&files.store).unwrap()] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tombolo.sqlite");
        std::fs::write(&path, &bytes).unwrap();
        assert!(matches!(Database::sqlite(folder.path()).await, Err(DatabaseError::Damaged(_))));
        assert!(std::fs::read(&path).unwrap() == bytes);
    }
}

#[tokio::test]
async fn a_bad_url_is_explained_without_its_password() {
    for end in ["?sslmode=sometimes", "?sslmode=verify-ca", "?sslrootcert=missing.pem", "?colour=blue"] {
        let error = Database::postgres(&format!("postgres://ada:hunter2@127.0.0.1/db{end}")).await.unwrap_err();
        assert!(matches!(&error, DatabaseError::Url(cause) if !cause.contains("hunter2")), "{error}");
    }
}

#[test]
fn an_id_has_one_spelling() {
    let id: RoomId = "ESIzRFVmd4iZqrvM3e7_AA".parse().unwrap();
    assert_eq!(id.uuid(), "11223344-5566-7788-99aa-bbccddeeff00");
    for text in ["", "ESIzRFVmd4iZqrvM3e7_AB", "ESIzRFVmd4iZqrvM3e7_AA==", "ESIzRFVmd4iZqrvM3e7/AA"] {
        assert!(text.parse::<RoomId>().is_err(), "{text}");
    }
}
